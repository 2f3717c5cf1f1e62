#include "core/expression.hpp"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <array>
#include <cmath>

#include "wigner/errors.hpp"

namespace wigner {
namespace {

double value_at_three(const std::string& text) {
  return Expression(text, {"x"}, {{"a", 2}})(std::array{3.0});
}

TEST(Expression, ReadsAsMathematicsDoes) {
  EXPECT_DOUBLE_EQ(value_at_three("-x^2"), -9);
  EXPECT_DOUBLE_EQ(value_at_three("a**x"), 8);
  EXPECT_DOUBLE_EQ(value_at_three("2^x^2"), 512);
  EXPECT_DOUBLE_EQ(value_at_three("1/a"), 0.5);
  EXPECT_DOUBLE_EQ(value_at_three("log(x)"), std::log(3));
  EXPECT_DOUBLE_EQ(value_at_three("x >= 3 ? a : 0"), 2);
}

TEST(Expression, RefusesWhatWouldMislead) {
  const auto refuses = [](const std::string& text, const char* cause) {
    EXPECT_THAT([&] { value_at_three(text); },
                testing::ThrowsMessage<InputError>(testing::HasSubstr(cause)));
  };
  refuses("0,5*x", "decimals");
  refuses("x = 2", "'=='");
  refuses("b*x", "'b'");
  refuses("exp(x", "cannot read");
  refuses(std::string(51, '(') + "x" + std::string(51, ')'), "nests");
  refuses(std::string(4001, '1'), "longer");
}

}  // namespace
}  // namespace wigner

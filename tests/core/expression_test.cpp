#include "core/expression.hpp"

#include <fmt/format.h>
#include <gmock/gmock.h>
#include <gtest/gtest.h>
#include <muParser.h>

#include <array>
#include <cmath>
#include <random>

#include "core/grid.hpp"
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

using Values = std::vector<std::pair<std::string, double>>;

void expect_values(const Values& cases, const Constants& constants = {{"a", 0.5}, {"pi", pi}}) {
  for (const auto& [text, value] : cases)
    EXPECT_NEAR(Expression(text, {"x"}, constants)(std::array{3.0}), value, 1e-14) << text;
}

TEST(Expression, ChainsComparisons) {
  expect_values({{"0.3*(5<x<10)", 0},
                 {"0.3*(2<x<10)", 0.3},
                 {"1<x<2", 0},
                 {"10>x>2", 1},
                 {"10>x>5", 0},
                 {"3<=x<4", 1},
                 {"3<x<=4", 0},
                 {"4>x>=3", 1},
                 {"3>x>=2", 0},
                 {"-1<a<x<=3", 1},
                 {"0<2<1", 0},
                 {"(5<x)<10", 1},
                 {"1<x<4 ? 7 : 8", 7},
                 {"max(5<x<10, -1)", 0},
                 {"1<x<2 or 2<x<4", 1}});
}

TEST(Expression, TakesAnyNumberButZeroForTrue) {
  expect_values({{"a && 1", 1},
                 {"0.5 || 0", 1},
                 {"a and x", 1},
                 {"a*0 or 0", 0},
                 {"not a", 0},
                 {"!a", 0},
                 {"not x > 4 and x > 2", 1},
                 {"x > 2 or x > 5 and x > 6", 1},
                 {"(x>2) & (x<4)", 1},
                 {"x>4 | x<2", 0},
                 {"~(x>4)*2", 2},
                 {"a ? 2 : 3", 2},
                 {"x.gt.2.AND.x.lt.4", 1},
                 {"x ~= 3", 0},
                 {"1 if x < 0 else 2 if x < 5 else 3", 2}});
}

TEST(Expression, KnowsTheHabitsOfOtherLanguages) {
  expect_values({{"2^-1", 0.5},
                 {"2**-x*4", 0.5},
                 {"-2^2", -4},
                 {"--x", 3},
                 {"1d-3", 1e-3},
                 {"1.5D0", 1.5},
                 {"1./x.^2", 1.0 / 9},
                 {".5e1", 5},
                 {"−2×π", -2 * pi},
                 {"x² + 10⁻¹", 9.1},
                 {"x ≤ 3", 1},
                 {"√(x)", std::sqrt(3)},
                 {"-x % 2", 1},
                 {"2*x % 4", 2},
                 {"-x // 2", -2},
                 {"mod(-x, 2)", 1},
                 {"mod(x, -2)", -1},
                 {"fmod(-x, 2)", -1},
                 {"np.exp(x - 3)", 1},
                 {"math.pi*np.e", pi * std::exp(1)},
                 {"np.where(x > 0, 1, sqrt(-x))", 1},
                 {"np.arctan2(1, -1)", 0.75 * pi},
                 {"heaviside(x - 3)", 0.5},
                 {"np.heaviside(x - 3, 1)", 1},
                 {"heaviside(-x, 1)", 0},
                 {"np.maximum(x, 4)", 4},
                 {"clip(x, 0, 2)", 2},
                 {"hypot(x, 4)", 5},
                 {"np.sinc(a)", 2 / pi},
                 {"np.sinc(0)", 1},
                 {"round(2.5) + ceil(a)", 3},
                 {"1/square(x - 1)", 0.25},
                 {"gamma(x) + factorial(x)", 8},
                 {"cot(pi/4)^2", 1},
                 {"sin(radians(30))", 0.5},
                 {"np.logical_and(a, x) & (x > 0)", 1}});
}

TEST(Expression, ParametersKeepNamesThatFunctionsHaveToo) {
  for (const char* name : {"gamma", "theta", "mod", "where", "and", "not", "if", "np", "e", "d"}) {
    EXPECT_FALSE(Expression::is_function(name));
    expect_values({{fmt::format("{0}*x - {0} + 2e-1", name), 4.2}}, {{name, 2}});
  }
  expect_values({{"gamma*math.gamma(x)", 10}}, {{"gamma", 5}});
}

TEST(Expression, RefusesWhatWouldMislead) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"0,5*x", "decimals"},
      {"(0,5)*x", "decimals"},
      {"exp(0,5)", "decimals"},
      {"x = 2", "'=='"},
      {"b*x", "'b'"},
      {"exp(x", "add ')'"},
      {"x)", "'(' is missing"},
      {"x +", "missing at its end"},
      {"", "missing"},
      {"2x", "write 2*x"},
      {"1/2 x", "write 1/2*x"},
      {"2e", "write 2*e"},
      {"2π", "write 2*π"},
      {"(x)(x)", "write (x)*(x)"},
      {"a(x + 1)", "a*(...)"},
      {"gamma(x + 1)", "gamma*(...)"},
      {"2d-3", "2*d - 3"},
      {"e^x", "exp(x)"},
      {"|x|", "abs(x)"},
      {"sin x", "sin(...)"},
      {"Exp(x)", "write exp"},
      {"exp[x]", "round brackets"},
      {"sinc(x)", "np.sinc(x/pi)"},
      {"log(x, 2)", "log(x)/log(base)"},
      {"np.max(x)", "max(a, b)"},
      {"1 < x > 2", "one way"},
      {"x > 0 == 1", "one way"},
      {"0.3*(x>0) & (x<1)", "conditions"},
      {"x > 0 and 0.3", "? 0.3 : 0"},
      {"!x > 0", "not (x > 0)"},
      {"~x", "~(x > 0)"},
      {"(x>0)^(x<1)", "'!='"},
      {"x!", "factorial"},
      {"1_000", "one piece"},
      {"2j", "real"},
      {"ω*x", "'ω'"},
      {"x > 0 ? 1", "a : b"},
      {"1e999", "cannot read"},
      {std::string(51, '(') + "x" + std::string(51, ')'), "nests"},
      {std::string(4001, '1'), "longer"}};
  for (const auto& entry : cases) {
    EXPECT_THAT(
        [&] {
          Expression(entry.first, {"x"}, {{"a", 2}, {"d", 1}, {"gamma", 1}});
        },
        testing::ThrowsMessage<InputError>(testing::HasSubstr(entry.second)))
        << entry.first;
  }
}

std::string random_formula(std::mt19937& random, int depth) {
  const auto pick = [&](const std::vector<std::string>& from) {
    return from[random() % from.size()];
  };
  if (depth == 0) return pick({"x", "x", "a", "2", "3", "0.7", "1e-1"});
  const std::string form =
      pick({"@+@", "@-@", "@*@", "@/@", "@^2", "(-@)", "(@)^-a*@", "(-x^2*@)", "(@)/-x*@", "sin(@)",
            "max(@,@)", "(@<@)", "(x>@&&x<@||x==3)", "(@>=@?@:x<1?@:@)"});
  std::string text;
  for (const char c : form)
    text += c == '@' ? random_formula(random, depth - 1) : std::string(1, c);
  return text;
}

TEST(Expression, LeavesEveryBitOfWhatMuParserReadsRightly) {
  std::mt19937 random(1);
  for (int trial = 0; trial < 500; ++trial) {
    const std::string text = random_formula(random, 1 + trial % 3);
    double x = 1.37;
    mu::Parser parser;
    parser.DefineVar("x", &x);
    parser.DefineConst("a", 0.3);
    parser.SetExpr(text);
    const double expected = parser.Eval();
    const double found = Expression(text, {"x"}, {{"a", 0.3}})(std::array{x});
    EXPECT_TRUE(found == expected || (std::isnan(found) && std::isnan(expected))) << text;
  }
}

}  // namespace
}  // namespace wigner

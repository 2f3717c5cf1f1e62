#include "core/grid.hpp"

#include <gtest/gtest.h>

namespace wigner {
namespace {

TEST(Axis, PeriodicAxisLeavesOutItsEnd) {
  EXPECT_EQ((Axis{0, 1, 4, true}.coordinates()), (std::vector<double>{0, 0.25, 0.5, 0.75}));
  EXPECT_EQ((Axis{0, 1, 2, false}.coordinates()), (std::vector<double>{0, 0.5, 1}));
}

TEST(Axis, FrequenciesFollowFftwsOrder) {
  const Axis axis{-pi, pi, 4, true};
  EXPECT_DOUBLE_EQ(axis.frequency(1), 1);
  EXPECT_DOUBLE_EQ(axis.frequency(3), -1);
  EXPECT_TRUE(axis.is_nyquist(2));
}

TEST(Mesh, FlattensPastThirtyTwoBits) {
  const Axis axis{0, 1, 4096, true};
  const Mesh mesh({axis, axis, axis});
  EXPECT_EQ(mesh.size(), Index{1} << 36);
  const MultiIndex index{4095, 7, 4094};
  EXPECT_EQ(mesh.unflatten(mesh.flatten(index)), index);
}

}  // namespace
}  // namespace wigner

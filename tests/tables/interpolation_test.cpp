#include "tables/interpolation.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <random>

#include "wigner/errors.hpp"

namespace wigner {
namespace {

using Values = std::vector<double>;

/// From −4 to 4, with spacings that differ by up to a factor of two.
Values uneven_nodes(int cells) {
  Values x;
  for (int i = 0; i <= cells; ++i) x.push_back(-4 + 8 * (i + (i % 2) / 3.0) / cells);
  return x;
}

double curve_error(const Values& x, const std::function<double(double)>& f) {
  Values y;
  for (const double node : x) y.push_back(f(node));
  const Curve curve(x, y, Shape::smooth);
  double error = 0;
  for (double at = x.front(); at < x.back(); at += 0.0013) {
    error = std::max(error, std::abs(curve(at) - f(at)));
  }
  return error;
}

TEST(Curve, ReproducesAGaussianToSplineAccuracy) {
  // A cubic spline's error is at most 5/384 h⁴ max|f''''|, and that maximum is 3.
  for (const double centre : {0.0, 0.05, 0.031}) {
    const auto gaussian = [=](double x) { return std::exp(-(x - centre) * (x - centre) / 2); };
    EXPECT_LT(curve_error(Axis{-8, 8, 160}.coordinates(), gaussian), 3e-4 * 5 / 384);
    EXPECT_LT(curve_error(Axis{-8, 8, 32}.coordinates(), gaussian), 3 * 0.0625 * 5 / 384);
  }
}

TEST(Curve, IsOfFourthOrderOnUnevenNodesUpToItsEnds) {
  const auto wave = [](double x) { return std::sin(2 * x + 0.4); };
  const double ratio = curve_error(uneven_nodes(80), wave) / curve_error(uneven_nodes(160), wave);
  EXPECT_NEAR(std::log2(ratio), 4, 0.3);
}

TEST(Curve, KeepsARectangularBarrierFlat) {
  for (const double edge : {1e-6, 0.01, 1.0, 5.0}) {
    const Curve barrier({-10, -edge, 0, 5, 5 + edge, 20}, {0, 0, 1, 1, 0, 0}, Shape::smooth);
    const Curve bare({-edge, 0, 5, 5 + edge}, {0, 1, 1, 0}, Shape::smooth);
    for (double x = -12; x < 22; x += 0.013) {
      if ((x > -edge && x < 0) || (x > 5 && x < 5 + edge)) continue;
      ASSERT_NEAR(barrier(x), x >= 0 && x <= 5, 1e-14) << x;
      ASSERT_NEAR(bare(x), x >= 0 && x <= 5, 1e-14) << x;
    }
  }
}

TEST(Curve, AStepLeavesTheRampsBesideItStraight) {
  const auto profile = [](double x) { return -0.01 * x + (x > 3 ? 0.3 : 0); };
  EXPECT_LT(curve_error({0, 1, 2, 3, 3 + 1e-9, 4, 5, 6}, profile), 1e-12);
}

TEST(Curve, IsConstantBeyondItsEnds) {
  const Curve line({1, 3}, {10, 20}, Shape::smooth);
  EXPECT_EQ(line(-1e300), 10);
  EXPECT_DOUBLE_EQ(line(1.5), 12.5);
  EXPECT_EQ(line(4), 20);
}

TEST(Curve, RandomTablesStayNearTheirRangeAndMonotoneOnesWithinIt) {
  std::mt19937 generator(5);
  std::uniform_real_distribution<double> unit;
  for (int trial = 0; trial < 300; ++trial) {
    Values x{0}, y{unit(generator)};
    for (int i = 0; i < 12; ++i) {
      x.push_back(x.back() + std::pow(1e-4, unit(generator)));
      y.push_back(unit(generator));
    }
    const Curve smooth(x, y, Shape::smooth), monotone(x, y, Shape::monotone);
    for (int i = 0; i < 12; ++i) {
      for (const double t : {0.1, 0.33, 0.67, 0.9}) {
        const double at = std::lerp(x[i], x[i + 1], t);
        ASSERT_NEAR(smooth(at), 0.5, 0.75) << trial;
        ASSERT_LE((monotone(at) - y[i]) * (monotone(at) - y[i + 1]), 0);
      }
    }
  }
}

TEST(GriddedFunction, IsOfFourthOrderInTwoAndThreeDimensions) {
  const auto f = [](const Point& p) {
    return std::sin(0.7 * p[0] + 0.5 * p[1] - 0.6 * p[2] + 0.3);
  };
  for (const int dimension : {2, 3}) {
    const auto error = [&](int cells) {
      const std::vector<Values> axes{uneven_nodes(cells), Axis{-4, 4, cells + 1}.coordinates(),
                                     dimension == 3 ? uneven_nodes(cells) : Values{0}};
      Values values;
      for (const double x : axes[0]) {
        for (const double y : axes[1]) {
          for (const double z : axes[2]) values.push_back(f({x, y, z}));
        }
      }
      const GriddedFunction g({axes.begin(), axes.begin() + dimension}, values, Shape::smooth);
      std::mt19937 generator(3);
      std::uniform_real_distribution<double> inside(-4, 4);
      double worst = 0;
      for (int i = 0; i < 5000; ++i) {
        const Point p{inside(generator), inside(generator), dimension == 3 ? inside(generator) : 0};
        worst = std::max(worst, std::abs(g(p) - f(p)));
      }
      EXPECT_DOUBLE_EQ(g({9, -9, 9}), f({4, -4, dimension == 3 ? 4.0 : 0.0}));
      return worst;
    };
    const double fine = error(40);
    EXPECT_LT(fine, 1e-5);
    EXPECT_GT(std::log2(error(20) / fine), 3.7);
  }
}

TEST(GriddedFunction, RefusesBrokenArrays) {
  const auto make = [](const std::vector<Values>& axes, const Values& values) {
    return GriddedFunction(axes, values, Shape::smooth);
  };
  EXPECT_THROW(make({{0, 1}, {0, 1}}, {1, 2, 3}), InputError);
  EXPECT_THROW(make({{0, 0}}, {1, 2}), InputError);
  EXPECT_THROW(make({{0, NAN, 1}}, {1, 2, 3}), InputError);
  EXPECT_THROW(make({{0, 1}}, {1, NAN}), InputError);
  EXPECT_THROW(make({}, {1}), InputError);
}

}  // namespace
}  // namespace wigner

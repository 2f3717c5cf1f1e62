#include <gtest/gtest.h>

#include <cmath>
#include <functional>

#include "device/electrostatics/fixed_point.hpp"
#include "device/steady/steady_test.hpp"
#include "wigner/errors.hpp"

namespace wigner {
namespace {

/// The signal's time counts in windows.
SteadyTest judged(const std::function<double(double)>& signal, int windows) {
  SteadyTest test(1);
  for (int window = 0; window < windows; ++window) {
    std::vector<double> currents;
    currents.reserve(100);
    for (int i = 0; i < 100; ++i) currents.push_back(signal(window + i / 100.0));
    test.add_window(currents);
  }
  return test;
}

TEST(SteadyTest, PassesARingingThatHasDiedDown) {
  const auto signal = [](double t) { return 100 + 10 * std::exp(-2 * t) * std::cos(30 * t); };
  EXPECT_FALSE(judged(signal, 2).is_steady());
  EXPECT_TRUE(judged(signal, 3).is_steady());
}

TEST(SteadyTest, GivesTheMeanAndAmplitudeOfAnOscillation) {
  const SteadyTest test = judged([](double t) { return 100 + 3 * std::sin(10 * M_PI * t); }, 20);
  EXPECT_FALSE(test.is_steady());
  EXPECT_NEAR(test.mean(), 100, 1e-9);
  EXPECT_NEAR(test.amplitude(), 3, 1e-9);
}

TEST(SteadyTest, FailsASmallOscillationThatGrows) {
  const auto signal = [](double t) { return 100 + 0.01 * std::exp(t / 2) * std::sin(30 * t); };
  EXPECT_FALSE(judged(signal, 2).is_steady());
}

TEST(SteadyTest, FailsADriftAndALoneWindow) {
  EXPECT_FALSE(judged([](double t) { return 100 + 0.8 * t; }, 5).is_steady());
  EXPECT_FALSE(judged([](double) { return 100; }, 1).is_steady());
  EXPECT_TRUE(judged([](double) { return 0; }, 2).is_steady());
}

TEST(FixedPoint, SolvesWherePlainIterationDiverges) {
  std::vector<double> last;
  int calls = 0;
  const auto correction = [&](std::span<const double> v) {
    last.assign(v.begin(), v.end());
    ++calls;
    return std::vector{3 * (1 - v[0]), 0.05 * (2 - v[1]), v[0] - v[2]};
  };
  ASSERT_TRUE(find_fixed_point(correction, {0, 0, 0}, 1e-9));
  EXPECT_LT(calls, 10);
  EXPECT_NEAR(last[1], 2, 1e-7);
  EXPECT_NEAR(last[2], 1, 1e-7);
}

TEST(FixedPoint, FallsToTheOtherBranchPastAFold) {
  double last = 0;
  const auto correction = [&](std::span<const double> v) {
    last = v[0];
    return std::vector{0.5 * (0.45 + last - std::pow(last, 3))};  // the fold is at 0.385
  };
  ASSERT_TRUE(find_fixed_point(correction, {-0.6}, 1e-8));
  EXPECT_GT(last, 1);
}

TEST(FixedPoint, ReportsFailureAndPassesErrorsOn) {
  EXPECT_FALSE(find_fixed_point([](auto v) { return std::vector{2 + std::sin(v[0])}; }, {0}, 1e-6));
  int calls = 0;
  const auto failing = [&](std::span<const double> v) {
    if (++calls == 3) throw RunError("no");
    return std::vector{std::cos(v[0]) - v[0]};
  };
  EXPECT_THROW(find_fixed_point(failing, {0}, 1e-12), RunError);
  EXPECT_EQ(calls, 3);
}

}  // namespace
}  // namespace wigner

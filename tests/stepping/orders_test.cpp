#include <fmt/format.h>
#include <gtest/gtest.h>

#include <cmath>

#include "stepping/small_run.hpp"

namespace wigner::test {
namespace {

double first_packet(double x, double k) {
  return 2 * std::exp(-std::pow((x - 1) / 0.7, 2) / 2 - 2 * std::pow(0.7 * (k + 0.5), 2));
}

/// At t = 1 in V = x²/2 − 2x sin 3t. Quadratic potentials carry w along the classical flow, and
/// x = (3 sin t − sin 3t)/4 is the path that starts at rest.
double driven_oscillator(const Point& x, const Point& k) {
  const double dx = x[0] - (3 * std::sin(1) - std::sin(3)) / 4;
  const double dk = k[0] - 3 * (std::cos(1) - std::cos(3)) / 4;
  return first_packet(dx * std::cos(1) - dk * std::sin(1), dx * std::sin(1) + dk * std::cos(1));
}

std::string steps_of(int count) { return fmt::format("time.step=1/{}", count); }

double driven_order(const Settings& method, int steps) {
  const Settings driven = method + Settings{"potential.expression=x^2/2 - 2*x*sin(3*t)"};
  return std::log2(SmallRun(driven + Settings{steps_of(steps)}).error(driven_oscillator) /
                   SmallRun(driven + Settings{steps_of(2 * steps)}).error(driven_oscillator));
}

/// From three runs, where there is no closed form.
double self_convergence_order(const Settings& settings, int steps) {
  SmallRun coarse(settings + Settings{steps_of(steps)});
  SmallRun middle(settings + Settings{steps_of(2 * steps)});
  SmallRun fine(settings + Settings{steps_of(4 * steps)});
  return std::log2(coarse.distance_to(middle) / middle.distance_to(fine));
}

TEST(Orders, AdamsFormulasOnADrivenOscillator) {
  for (const std::string scheme : {"adams", "adams-pc"}) {
    for (int order = 1; order <= 5; ++order) {
      const Settings method{"method.scheme=" + scheme, fmt::format("method.order={}", order)};
      // Steps inside each formula's stability limit.
      const int steps =
          std::array{800, 300, 200, 300, 600}[scheme == "adams" || order == 1 ? order - 1 : 2];
      EXPECT_NEAR(driven_order(method, steps), order, 0.15) << scheme;
    }
  }
}

TEST(Orders, SplittingsOnADrivenOscillator) {
  EXPECT_NEAR(driven_order({"method.scheme=strang"}, 10), 2, 0.05);
  EXPECT_NEAR(driven_order({"method.scheme=split4"}, 10), 4, 0.05);
}

TEST(Orders, HoldWhereTheStartUpDominates) {
  const Settings bump{"potential.expression=2*exp(-(x - t)^2)"};
  for (int order = 2; order <= 5; ++order) {
    EXPECT_GT(self_convergence_order(bump + Settings{fmt::format("method.order={}", order)}, 32),
              order - 0.3);
  }
  const Settings papers{"method.startup=predictor-corrector", "method.startup_substeps=2"};
  EXPECT_NEAR(self_convergence_order(bump + papers, 32), 3, 0.2);
}

TEST(Orders, Split4WithAMovingBarrierAndUnequalMasses) {
  const Settings plane{"method.scheme=split4",
                       "physics.mass=[1, 2.5]",
                       "grid.x={min=-5,max=6,cells=24}",
                       "grid.y={min=-5,max=5,cells=20}",
                       "grid.kx={min=-5,max=4,cells=20}",
                       "grid.ky={min=-4,max=4,cells=16}",
                       "boundary.y=periodic",
                       "initial={type='packet',center=[1,0],width=[0.8,0.8],wavevector=[-0.5,0.3]}",
                       "potential.expression=exp(-((x - t)^2 + (y - x/2)^2)/4)"};
  EXPECT_NEAR(self_convergence_order(plane, 2), 4, 0.3);
}

TEST(Orders, HoldWithCollisions) {
  for (const std::string model : {"relaxation", "fokker-planck"}) {
    const Settings settings{"potential.expression=2*exp(-(x - t)^2)", "collisions.model=" + model,
                            "collisions.tau=4", "grid.kx={min=-6,max=6,cells=32}"};
    EXPECT_NEAR(self_convergence_order(settings + Settings{"method.scheme=strang"}, 8), 2, 0.1)
        << model;
    EXPECT_NEAR(self_convergence_order(settings, 64), 3, 0.15) << model;
  }
}

}  // namespace
}  // namespace wigner::test

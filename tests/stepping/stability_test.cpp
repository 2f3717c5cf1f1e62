#include "stepping/stability.hpp"

#include <fmt/format.h>
#include <gtest/gtest.h>

#include "stepping/small_run.hpp"

namespace wigner::test {
namespace {

TEST(Stability, LimitsAreThoseOfTheAdamsFormulas) {
  const auto limit = [](int order, Stiffness stiffness) {
    return largest_stable_step({Scheme::adams, order}, stiffness, 1000);
  };
  EXPECT_NEAR(limit(3, {0, 1}), 0.7236, 1e-4);
  EXPECT_NEAR(limit(4, {0, 1}), 0.4300, 1e-4);
  EXPECT_NEAR(limit(5, {0, 1}), 0.224, 1e-3);  // where a spurious root leaves the unit circle
  EXPECT_NEAR(limit(2, {1, 0}), 1, 0.01);
  EXPECT_NEAR(limit(3, {1, 0}), 6.0 / 11, 1e-6);
  EXPECT_NEAR(limit(4, {1, 0}), 0.3, 1e-6);
  // Euler's rule grows by exp(duration · step/2), which may reach 100.
  EXPECT_NEAR(limit(1, {0, 1}), 2 * std::log(100) / 1000, 1e-5);
  EXPECT_TRUE(std::isinf(largest_stable_step({Scheme::strang}, {5, 5}, 1)));
}

TEST(Stability, TheLimitSeparatesQuietRunsFromExplodingOnes) {
  for (const std::string scheme : {"adams", "adams-pc"}) {
    const Settings settings{"method.scheme=" + scheme,
                            "potential.expression=3*sin(x)",
                            "physics.velocity=0",
                            "grid.x.cells=16",
                            "time.end=100",
                            "collisions={model='relaxation', tau=1}"};
    const Problem problem = SmallRun::read(settings, Communicator::world());
    const double limit = largest_stable_step(problem.method, estimate_stiffness(problem), 100);
    const auto size_at = [&](double share) {
      return SmallRun(settings + Settings{fmt::format("time.step={}", share * limit)})
          .error([](const Point&, const Point&) { return 0.0; });
    };
    EXPECT_LT(size_at(0.99), 3) << scheme;
    EXPECT_GT(size_at(1.05), 1e3) << scheme;
  }
}

}  // namespace
}  // namespace wigner::test

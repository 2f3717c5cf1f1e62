#include <gtest/gtest.h>

#include <cmath>

#include "stepping/small_run.hpp"

namespace wigner::test {
namespace {

const std::vector<Settings> collisional_schemes{{"method.scheme=adams-pc", "method.order=4"},
                                                {"method.scheme=strang"}};

double gaussian(double k, double mean, double variance) {
  return std::exp(-(k - mean) * (k - mean) / (2 * variance)) / std::sqrt(variance);
}

TEST(ParallelCollisions, AUniformGasRelaxesExponentiallyToAMaxwellian) {
  const Settings gas{"initial={type='expression', w='exp(-(kx - 1)^2)'}", "grid.x.cells=4",
                     "collisions={model='relaxation', tau=2, equilibrium='maxwellian'}"};
  const auto exact = [](const Point&, const Point& k) {
    const double left = std::exp(-0.5);
    return std::sqrt(0.5) * (left * gaussian(k[0], 1, 0.5) + (1 - left) * gaussian(k[0], 0, 0.8));
  };
  for (const Settings& scheme : collisional_schemes) {
    EXPECT_LT(SmallRun(gas + scheme).error(exact), 1e-9);
    EXPECT_LT(SmallRun(gas + scheme + Settings{"collisions.quadrature=simpson"}).error(exact),
              1e-9);
  }
}

TEST(ParallelCollisions, StrongRelaxationGivesTheFermiDiracProfile) {
  SmallRun run({"initial={type='expression', w='exp(-kx^2)'}", "grid.x.cells=4",
                "method.scheme=strang",
                "collisions={model='relaxation', tau=0.01, equilibrium='fermi-dirac', "
                "chemical_potential=2}"});
  const auto supply = [](double k) { return std::log1p(std::exp((2 - k * k / 2) / 0.8)); };
  double sum = 0;
  for (const double k : run.solver.domain().grid.k[0].coordinates()) sum += 0.25 * supply(k);
  EXPECT_LT(
      run.error([&](const Point&, const Point& k) { return std::sqrt(pi) * supply(k[0]) / sum; }),
      1e-12);
}

TEST(ParallelCollisions, FokkerPlanckIsTheOrnsteinUhlenbeckProcessOnEachAxis) {
  const Settings gas{"physics.mass=[1, 0.5]",
                     "grid.x.cells=2",
                     "grid.y={min=0,max=1,cells=3}",
                     "grid.kx={min=-7,max=7,cells=40}",
                     "grid.ky={min=-5,max=5,cells=32}",
                     "boundary.y=periodic",
                     "collisions={model='fokker-planck', tau=2}",
                     "initial={type='expression', w='2*exp(-(kx - 1)^2 - ky^2)'}"};
  const auto exact = [](const Point&, const Point& k) {
    const auto variance = [](double thermal) { return thermal + (0.5 - thermal) * std::exp(-1); };
    return gaussian(k[0], std::exp(-0.5), variance(0.8)) * gaussian(k[1], 0, variance(0.4));
  };
  for (const Settings& scheme : collisional_schemes)
    EXPECT_LT(SmallRun(gas + scheme).error(exact), 1e-7);
}

TEST(ParallelCollisions, EachPlaceRelaxesToItsOwnInitialProfile) {
  // At rest nothing may change, even where the density has underflowed to zero.
  const auto start = [](const Point& x, const Point& k) {
    return std::exp(-20 * x[0] * x[0] - std::pow(k[0] - x[0] / 2, 2));
  };
  const Settings resting{"initial={type='expression', w='exp(-20*x^2 - (kx - x/2)^2)'}",
                         "physics.velocity=0", "collisions={model='relaxation', tau=0.2}"};
  for (const Settings& scheme : collisional_schemes)
    EXPECT_LT(SmallRun(resting + scheme).error(start), 1e-13);
}

}  // namespace
}  // namespace wigner::test

#include "device/steady/stationary.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>

#include "device/steady/steady_solver.hpp"

namespace wigner {
namespace {

constexpr double bump_height = 0.12;
constexpr double bump_width = 3;

StationaryProblem bump_problem(Index x_cells, Index k_cells) {
  const double half_cell = 1.2 / static_cast<double>(k_cells);
  return {
      .x = {-40, 40, x_cells},
      .k = {half_cell - 1.2, half_cell + 1.2, k_cells, true},
      .gas = {0.067 * device_units.electron_mass, 300},
      .fermi_levels = {0.08, 0.02},
      .potential = [](double x) { return bump_height / std::pow(std::cosh(x / bump_width), 2); },
      .coherence_absorber = 0.25};
}

DeviceState solved(const StationaryProblem& problem,
                   const Communicator& ranks = Communicator::self()) {
  return {{problem.x, problem.k}, {}, solve_stationary(problem, ranks)};
}

TEST(Stationary, MatchesLandauersCurrentThroughAnEckartBarrier) {
  StationaryProblem problem = bump_problem(320, 128);
  problem.x = {-60, 60, 320};
  const ElectronGas& gas = problem.gas;
  const double strength = std::pow(2 * gas.wavevector(bump_height) * bump_width, 2);
  const double reflected = std::pow(std::cosh(pi / 2 * std::sqrt(strength - 1)), 2);
  double flux = 0;
  for (double k = 5e-4; k < 1.5; k += 1e-3) {
    const double passed = std::pow(std::sinh(pi * k * bump_width), 2);
    flux += gas.velocity(k) * (gas.supply(k, 0.08) - gas.supply(k, 0.02)) * passed /
            (passed + reflected);
  }
  EXPECT_NEAR(solved(problem).current(gas) / (amperes_per_cm2 * flux * 1e-3 / (2 * pi)), 1, 1e-3);
}

TEST(Stationary, IsOfFourthOrder) {
  const auto current = [](Index cells) {
    const StationaryProblem problem = bump_problem(cells, 24);
    return solved(problem).current(problem.gas);
  };
  const double coarse = current(240), middle = current(480), fine = current(960);
  EXPECT_NEAR(std::log2((coarse - middle) / (middle - fine)), 4, 0.3);
}

TEST(Stationary, KeepsTheCurrentConstantWithCollisions) {
  StationaryProblem problem = bump_problem(62, 32);
  Matrix shape(32, 1);
  for (Index i = 0; i < 32; ++i) shape(i, 0) = problem.gas.supply(problem.k.node(i), -0.3);
  problem.equilibrium = &shape;
  problem.collision_rate = [](double x) { return x < 0 ? 0.02 : 0.005; };
  const auto [lowest, highest] = std::ranges::minmax(solved(problem).flux(problem.gas));
  EXPECT_GT(lowest, 0);
  EXPECT_LT(highest - lowest, 1e-10 * highest);
}

TEST(Stationary, RelaxesToTheOverallProfileWhereTheLocalOneHasNoDensity) {
  StationaryProblem problem = bump_problem(62, 32);
  Matrix shapes(32, 63);
  for (Index node = 0; node < 63; ++node) {
    for (Index i = 0; i < 32; ++i) shapes(i, node) = problem.gas.supply(problem.k.node(i), 0);
  }
  problem.equilibrium = &shapes;
  problem.collision_rate = [](double) { return 0.02; };
  const double expected = solved(problem).current(problem.gas);
  std::fill_n(shapes.column(30), 2 * 32, 0.0);
  shapes(15, 31) = 1e-20;
  shapes(16, 31) = -0.999e-20;
  EXPECT_NEAR(solved(problem).current(problem.gas) / expected, 1, 1e-9);
}

TEST(Stationary, FrequentCollisionsGiveFicksLaw) {
  constexpr double tau = 10;
  StationaryProblem problem = bump_problem(400, 48);
  problem.potential = [](double) { return 0.0; };
  problem.coherence_absorber = 0;
  problem.fermi_levels = {-0.3, -0.35};
  Matrix shape(48, 1);
  for (Index i = 0; i < 48; ++i) shape(i, 0) = problem.gas.supply(problem.k.node(i), -0.3);
  problem.equilibrium = &shape;
  problem.collision_rate = [](double) { return 1 / tau; };
  const DeviceState state = solved(problem);
  const std::vector<double> n = state.density();
  const double gradient = (n[210] - n[190]) / (20 * problem.x.spacing());
  const double diffusivity = tau * problem.gas.thermal_energy() / problem.gas.mass();
  EXPECT_NEAR(-state.flux(problem.gas)[200] / (diffusivity * gradient), 1, 5e-3);
}

TEST(ParallelStationary, GivesTheSameBitsOnAnyNumberOfRanks) {
  for (const Index cells : {8, 50, 52}) {
    const StationaryProblem problem = bump_problem(cells, 18);
    EXPECT_TRUE(std::ranges::equal(solved(problem, Communicator::world()).w.values(),
                                   solved(problem).w.values()));
  }
}

}  // namespace
}  // namespace wigner

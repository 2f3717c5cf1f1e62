#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>

#include "device/stationary/small_signal.hpp"

namespace wigner {
namespace {

constexpr double bump_height = 0.12;
constexpr double bump_width = 3;

void feed(StationaryProblem& problem, double left, double right) {
  problem.channels[0].inflow.clear();
  for (const double k : problem.k.coordinates()) {
    problem.channels[0].inflow.push_back(problem.gas.supply(k, k > 0 ? left : right));
  }
}

StationaryProblem bump_problem(Index x_cells, Index k_cells) {
  const double half_cell = 1.2 / static_cast<double>(k_cells);
  StationaryProblem problem{
      .x = {-40, 40, x_cells},
      .k = {half_cell - 1.2, half_cell + 1.2, k_cells, true},
      .gas = {0.067 * device_units.electron_mass, 300},
      .channels = {{[](double x) { return bump_height / std::pow(std::cosh(x / bump_width), 2); }}},
      .coherence_absorber = 0.25,
      .capacitor = {std::vector(x_cells, 1 / static_cast<double>(x_cells)), 100},
      .slow_k = 0.55};
  feed(problem, 0.08, 0.02);
  return problem;
}

void relax(StationaryProblem& problem, double level, double rate, Index columns = 1) {
  problem.equilibrium = Matrix(problem.k.nodes(), columns);
  for (Index node = 0; node < columns; ++node) {
    for (Index i = 0; i < problem.k.nodes(); ++i) {
      problem.equilibrium(i, node) = problem.gas.supply(problem.k.node(i), level);
    }
  }
  problem.collision_rates.assign(problem.x.nodes(), rate);
}

StationaryState solved(const StationaryProblem& problem) {
  return solve_frozen(problem, std::vector<double>(problem.x.nodes()), 1e-12);
}

/// The density, or with `power` 1 the flux.
std::vector<double> moment(const StationaryProblem& problem, const Matrix& w, int power) {
  std::vector<double> sums(w.columns());
  for (Index i = 0; i < w.rows(); ++i) {
    const double weight =
        problem.k_weight() * std::pow(problem.gas.velocity(problem.k.node(i)), power);
    for (Index node = 0; node < w.columns(); ++node) sums[node] += weight * w(i, node);
  }
  return sums;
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
  EXPECT_NEAR(solved(problem).flux / (flux * 1e-3 / (2 * pi)), 1, 1e-3);
}

TEST(Stationary, IsOfFourthOrder) {
  const auto current = [](Index cells) { return solved(bump_problem(cells, 24)).flux; };
  const double coarse = current(240), middle = current(480), fine = current(960);
  EXPECT_NEAR(std::log2((coarse - middle) / (middle - fine)), 4, 0.3);
}

TEST(Stationary, DoesNotDependOnWhichElectronsCountAsSlow) {
  StationaryProblem problem = bump_problem(120, 128);
  const double usual = solved(problem).flux;
  for (const double slow_k : {0.0, 10.0}) {
    problem.slow_k = slow_k;
    EXPECT_NEAR(solved(problem).flux / usual, 1, 1e-9);
  }
}

TEST(Stationary, KeepsTheCurrentConstantWithCollisions) {
  StationaryProblem problem = bump_problem(62, 32);
  relax(problem, -0.3, 0.005);
  std::fill_n(problem.collision_rates.begin(), 31, 0.02);
  const auto [lowest, highest] = std::ranges::minmax(moment(problem, solved(problem).w, 1));
  EXPECT_GT(lowest, 0);
  EXPECT_LT(highest - lowest, 1e-10 * highest);
}

TEST(Stationary, RelaxesToTheOverallProfileWhereTheLocalOneHasNoDensity) {
  StationaryProblem problem = bump_problem(62, 32);
  relax(problem, 0, 0.02, 63);
  const double expected = solved(problem).flux;
  std::fill_n(problem.equilibrium.column(30), 2 * 32, 0.0);
  problem.equilibrium(15, 31) = 1e-20;
  problem.equilibrium(16, 31) = -0.999e-20;
  EXPECT_NEAR(solved(problem).flux / expected, 1, 1e-9);
}

TEST(Stationary, FrequentCollisionsGiveFicksLaw) {
  constexpr double tau = 10;
  StationaryProblem problem = bump_problem(400, 48);
  problem.channels[0].band = [](double) { return 0.0; };
  problem.coherence_absorber = 0;
  feed(problem, -0.3, -0.35);
  relax(problem, -0.3, 1 / tau);
  const StationaryState state = solved(problem);
  const std::vector<double> n = moment(problem, state.w, 0);
  const double gradient = (n[210] - n[190]) / (20 * problem.x.spacing());
  const double diffusivity = tau * problem.gas.thermal_energy() / problem.gas.mass();
  EXPECT_NEAR(-state.flux / (diffusivity * gradient), 1, 5e-3);
}

// C dV/dt = −V/R − G V grows where a negative R beats the device's G, and nowhere else.
TEST(SmallSignal, FindsTheGrowthThatTheAdmittancePredicts) {
  const StationaryProblem problem = bump_problem(120, 48);
  const StationaryState state = solved(problem);
  const auto growth = [&](double resistance) {
    return growing_mode(problem, state.w, state.potential, resistance, [] {});
  };
  const double conductance = admittance(problem, state.w, state.potential, 0, [] {})->real();
  EXPECT_FALSE(growth(0.5 / conductance));
  const double resistance = -0.5 / conductance;
  const double rate = growth(resistance).value().real();
  // The admittance at s = λ, by one implicit step, must cancel the resistance's.
  Slope slope(problem);
  std::vector<double> drop(problem.x.nodes());
  problem.capacitor.add_drop<double>(-1, drop);
  const double flux = LinearResponse<double>(slope, &state.w, rate, 0, [] {})
                          .solve({.potential = drop}, 1e-8)
                          .wire_flux;
  EXPECT_NEAR(-resistance * (flux + rate / problem.capacitor.elastance), 1, 0.01);
}

}  // namespace
}  // namespace wigner

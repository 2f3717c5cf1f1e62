#include "device/steady/steady_solver.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "device/electrostatics/electrostatics.hpp"
#include "device/electrostatics/fixed_point.hpp"
#include "device/steady/stationary.hpp"
#include "wigner/errors.hpp"

namespace wigner {
namespace {

/// ∫ weight(k) w dk/2π at each x node.
template <class Weight>
std::vector<double> moment(const Matrix& w, const Axis& k, Weight weight) {
  std::vector<double> sums(w.columns());
  for (Index i = 0; i < w.rows(); ++i) {
    const double factor = weight(k.node(i)) * k.spacing() / (2 * pi);
    for (Index node = 0; node < w.columns(); ++node) sums[node] += factor * w(i, node);
  }
  return sums;
}

/// Relaxation to one profile holds m⟨v²⟩ fixed, and n then varies as exp(−V / m⟨v²⟩) however dense
/// the gas is. An iteration that expected the weaker response of a Fermi gas would overshoot.
double screening_energy_cap(const StationaryProblem& problem) {
  if (problem.equilibrium == nullptr || problem.equilibrium->columns() > 1) return HUGE_VAL;
  const ElectronGas& gas = problem.gas;
  const auto energy = [&](double k) { return gas.mass() * gas.velocity(k) * gas.velocity(k); };
  return moment(*problem.equilibrium, problem.k, energy)[0] /
         moment(*problem.equilibrium, problem.k, [](double) { return 1.0; })[0];
}

}  // namespace

std::vector<double> DeviceState::density() const {
  return moment(w, resolution.k, [](double) { return 1.0; });
}

std::vector<double> DeviceState::flux(const ElectronGas& gas) const {
  return moment(w, resolution.k, [&](double k) { return gas.velocity(k); });
}

double DeviceState::current(const ElectronGas& gas) const {
  const std::vector<double> j = flux(gas);
  return amperes_per_cm2 * std::accumulate(j.begin(), j.end(), 0.0) / static_cast<double>(j.size());
}

SteadySolver::SteadySolver(const Device& device, const Resolution& resolution,
                           const Communicator& communicator, std::function<void()> before_solve)
    : device_(device),
      resolution_(resolution),
      communicator_(communicator),
      before_solve_(std::move(before_solve)),
      band_(device.stack, resolution.edge_width) {}

DeviceState SteadySolver::solve(double bias, const std::optional<Bands>& last) {
  const StationaryProblem problem = with_collisions(bias);
  // Collisions that aim at the ballistic state at zero bias leave it as it is.
  if (bias == 0 && equilibrium_bands_) return {resolution_, *equilibrium_bands_, equilibrium()};
  return solve_coupled(problem, bias, last);
}

DeviceState SteadySolver::solve_frozen(const Bands& bands) {
  return solve_linear(with_collisions(bands.bias), bands);
}

double SteadySolver::one_way_current(const Bands& bands) {
  StationaryProblem problem = with_collisions(bands.bias);
  problem.fermi_levels[1] = -100 * problem.gas.thermal_energy();
  return solve_linear(problem, bands).current(problem.gas);
}

const Matrix& SteadySolver::equilibrium() {
  if (equilibrium_) return *equilibrium_;
  using Kind = CollisionSettings::Equilibrium;
  const CollisionSettings& settings = device_.collisions.value();
  if (settings.equilibrium == Kind::initial) {
    DeviceState state = solve_coupled(ballistic(0), 0, {});
    if (!state.converged) {
      throw RunError(
          "relaxation aims at the ballistic state at zero bias, and none was found. The usual "
          "cause is a well or a heavily doped layer whose bound states ballistic electrons cannot "
          "fill. Relax everywhere towards a uniform profile instead, with --set "
          "'collisions={model=\"relaxation\",tau=100,equilibrium=\"maxwellian\"}' and your "
          "material's tau in fs");
    }
    equilibrium_bands_ = state.bands;
    return equilibrium_.emplace(std::move(state.w));
  }
  const ElectronGas& gas = device_.stack.gas();
  // Far below the band edge, a Fermi level gives the Maxwellian.
  const double level = settings.equilibrium == Kind::fermi_dirac ? settings.chemical_potential
                                                                 : -40 * gas.thermal_energy();
  Matrix& shape = equilibrium_.emplace(resolution_.k.nodes(), 1);
  for (Index i = 0; i < shape.rows(); ++i) shape(i, 0) = gas.supply(resolution_.k.node(i), level);
  return shape;
}

StationaryProblem SteadySolver::ballistic(double bias) const {
  const Stack& stack = device_.stack;
  return {.x = resolution_.x,
          .k = resolution_.k,
          .gas = stack.gas(),
          .fermi_levels = {stack.fermi_level(0), stack.fermi_level(1)},
          .potential = [this, drop = stack.right_potential(bias)](
                           double x) { return band_.offset(x) + drop * band_.linear_share(x); },
          .coherence_absorber = resolution_.coherence_absorber};
}

StationaryProblem SteadySolver::with_collisions(double bias) {
  StationaryProblem problem = ballistic(bias);
  if (device_.collisions) {
    problem.collision_rate = [this](double x) {
      return device_.collision_share(x) / device_.collisions->tau;
    };
    problem.equilibrium = &equilibrium();
  }
  return problem;
}

DeviceState SteadySolver::solve_linear(StationaryProblem problem, const Bands& bands) const {
  before_solve_();
  if (device_.self_consistent) {
    problem.potential = [this, curve = bands.curve()](double x) {
      return band_.offset(x) + curve(x);
    };
  }
  DeviceState state{resolution_, bands, solve_stationary(problem, communicator_)};
  if (!std::ranges::all_of(state.w.values(), [](double value) { return std::isfinite(value); })) {
    throw RunError("the stationary solution is not finite on this grid");
  }
  return state;
}

DeviceState SteadySolver::solve_coupled(const StationaryProblem& problem, double bias,
                                        const std::optional<Bands>& last) const {
  const Stack& stack = device_.stack;
  Bands bands{bias, resolution_.x.coordinates()};
  if (!device_.self_consistent) {
    for (const double x : bands.x) {
      bands.electrostatic.push_back(stack.right_potential(bias) * stack.linear_share(x));
    }
    return solve_linear(problem, bands);
  }

  // What the last solution differed from Thomas–Fermi by is carried over to the new bias.
  const ScreenedPoisson poisson(stack, resolution_.x);
  std::vector<double> guess = poisson.semiclassical(bias);
  if (last) {
    const Curve was = last->curve();
    const std::vector<double> predicted = poisson.semiclassical(last->bias);
    for (Index i = 1; i < resolution_.x.cells; ++i) guess[i] += was(bands.x[i]) - predicted[i];
  }
  const ScreenedPoisson response(stack, resolution_.x, screening_energy_cap(problem));
  DeviceState state;
  const auto correction = [&](std::span<const double> potential) {
    bands.electrostatic.assign(potential.begin(), potential.end());
    state = solve_linear(problem, bands);
    return response.correction(potential, state.density());
  };
  const bool found = find_fixed_point(correction, guess, 1e-4 * stack.gas().thermal_energy());
  state.converged = found;
  return state;
}

}  // namespace wigner

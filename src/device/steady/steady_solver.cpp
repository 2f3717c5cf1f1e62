#include "device/steady/steady_solver.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "device/electrostatics/electrostatics.hpp"
#include "device/steady/thermal_state.hpp"
#include "wigner/errors.hpp"

namespace wigner {
namespace {

/// In V.
constexpr double shortest_step = 0.006;

}  // namespace

double distance(const Bands& one, const Bands& other) {
  const Curve curve = other.curve();
  double largest = 0;
  for (std::size_t i = 0; i < one.x.size(); ++i) {
    largest = std::max(largest, std::abs(one.electrostatic[i] - curve(one.x[i])));
  }
  return largest;
}

bool DeviceState::continues(const Bands& other) const {
  // A coarse grid's error of the current moves the bands through the resistance.
  const double drop = std::abs(other.bias - other.device_bias);
  return converged && distance(bands, other) <= branch_width + 0.2 * drop;
}

SteadySolver::SteadySolver(const Device& device, const Resolution& resolution, SolveWatch watch,
                           Crew crew)
    : device_(device),
      resolution_(resolution),
      watch_(std::move(watch)),
      stack_(device_, resolution.edge_width),
      problem_{.x = resolution.x,
               .k = resolution.k,
               .gas = device.stack.gas(),
               .coherence_absorber = resolution.coherence_absorber,
               .slow_k = slow_wavevector(device),
               .crew = std::move(crew)} {
  for (const double u : resolution.x.coordinates()) positions_.push_back(stack_.x_at(u));
  const ChannelRule rule(device.stack, resolution.channels);
  for (Index c = 0; c < resolution.channels; ++c) {
    KineticChannel channel{
        [this, energy = rule.energies()[c]](double u) { return stack_.potential(u, energy); }};
    for (const double k : resolution.k.coordinates()) {
      channel.inflow.push_back(rule.inflow(c, k, k > 0 ? 0 : 1));
    }
    problem_.channels.push_back(std::move(channel));
  }
  lay_out_capacitor();
  if (device.scatters()) lay_out_collisions();
}

void SteadySolver::lay_out_capacitor() {
  const Stack& stack = device_.stack;
  const std::vector<double>& x = positions_;
  Capacitor& capacitor = problem_.capacitor;
  const auto elastance = [&](double from, double to) {
    return to > from ? device_units.coulomb * (to - from) / stack.mean_permittivity(from, to) : 0;
  };
  for (std::size_t i = 0; i + 1 < x.size(); ++i) {
    capacitor.shares.push_back(device_.self_consistent
                                   ? elastance(std::max(x[i], device_.terminals[0]),
                                               std::min(x[i + 1], device_.terminals[1]))
                                   : stack_.linear_share(x[i + 1]) - stack_.linear_share(x[i]));
  }
  const double sum = std::accumulate(capacitor.shares.begin(), capacitor.shares.end(), 0.0);
  for (double& share : capacitor.shares) share /= sum;
  if (!device_.self_consistent) {
    capacitor.elastance = elastance(stack.inner_face(0), stack.inner_face(1));
    return;
  }
  capacitor.elastance = sum;
  capacitor.volumes.resize(x.size());
  capacitor.charges.resize(x.size());
  for (std::size_t i = 1; i + 1 < x.size(); ++i) {
    // A node just outside counts too, for the pairs of cells of the preconditioner.
    if (x[std::min(i + 2, x.size() - 1)] <= device_.terminals[0] ||
        x[std::max<std::size_t>(i, 2) - 2] >= device_.terminals[1]) {
      continue;
    }
    capacitor.volumes[i] = resolution_.x.spacing();
    capacitor.charges[i] = stack.fixed_charge(x[i - 1], x[i], x[i + 1]) * (x[i + 1] - x[i - 1]) / 2;
  }
}

bool SteadySolver::needs_equilibrium(const Device& device) {
  return device.scatters() && (!device.collisions || device.collisions->equilibrium ==
                                                         CollisionSettings::Equilibrium::initial);
}

DeviceState SteadySolver::find_equilibrium(const std::optional<Bands>& guess,
                                           double precision) const {
  if (const std::optional<Curve>& bands = device_.trapping_bands) {
    const Stack& stack = device_.stack;
    return {.w = thermal_state(
                problem_, ChannelRule(stack, resolution_.channels),
                [&](double u) { return (*bands)(stack_.x_at(u)); },
                stack.contact(0).band_offset + stack.fermi_level(0))};
  }
  DeviceState state = solve(0, guess, precision);
  if (state.converged) return state;
  throw RunError(
      "relaxation aims at the ballistic state at zero bias, and none was found. The usual "
      "cause is a well or a heavily doped layer whose bound states ballistic electrons cannot "
      "fill. Relax everywhere towards a uniform profile instead, with --set "
      "'collisions={model=\"relaxation\",tau=100,equilibrium=\"maxwellian\"}' and your "
      "material's tau in fs, or set device.solver = \"coherent\"");
}

void SteadySolver::relax_to(Matrix equilibrium) {
  if (!device_.scatters()) return;
  if (!needs_equilibrium(device_)) {
    const CollisionSettings& settings = device_.collisions.value();
    // Far below the band edge, a Fermi level gives the Maxwellian.
    const double level = settings.equilibrium == CollisionSettings::Equilibrium::fermi_dirac
                             ? settings.chemical_potential
                             : -40 * problem_.gas.thermal_energy();
    const ChannelRule rule(device_.stack, resolution_.channels);
    const Index size = resolution_.k.nodes();
    equilibrium = Matrix(problem_.rows(), 1);
    for (Index row = 0; row < problem_.rows(); ++row) {
      equilibrium(row, 0) = rule.supply(row / size, resolution_.k.node(row % size), level);
    }
  }
  problem_.equilibrium = std::move(equilibrium);
  problem_.collision_rates = collision_rates_;
}

/// The mean over each node's cell, so that the ends of a layer need not lie on nodes.
void SteadySolver::lay_out_collisions() {
  constexpr int samples = 16;
  collision_rates_.resize(positions_.size());
  for (Index node = 0; node < resolution_.x.nodes(); ++node) {
    for (int i = 0; i < samples; ++i) {
      const double u =
          resolution_.x.node(node) + ((i + 0.5) / samples - 0.5) * resolution_.x.spacing();
      collision_rates_[node] += device_.collision_rate(stack_.x_at(u)) / samples;
    }
  }
}

std::vector<double> SteadySolver::guess_potential(double bias,
                                                  const std::optional<Bands>& last) const {
  const Stack& stack = device_.stack;
  // With no tangent, the resistance is expected to take what it took before.
  double device_bias = bias - (last ? last->bias - last->device_bias : 0);
  double lever = 0;
  if (last && bias != last->bias && !last->tangent.empty()) {
    // The tangent grows without bound towards the end of a branch.
    const double step = bias - last->bias;
    const auto [lowest, highest] = std::ranges::minmax(last->tangent);
    lever =
        step * std::min(1.0, (1 + 2 * branch_width / std::abs(step)) / std::max(-lowest, highest));
    device_bias = last->device_bias - lever * last->tangent.back();
  }
  std::vector<double> guess(positions_.size());
  if (device_.self_consistent) {
    // What the last solution and its tangent differed from Thomas–Fermi by is carried over.
    const std::vector<double> x =
        graded_nodes(stack, device_.terminals[0], device_.terminals[1],
                     [](const Layer&, double depth) { return 0.4 + 0.1 * depth; });
    const auto semiclassical = [&](double at) {
      return Curve(x, ScreenedPoisson(stack, x).semiclassical(at), Shape::smooth);
    };
    const auto add = [&](double weight, const Curve& curve) {
      for (std::size_t i = 0; i < guess.size(); ++i) guess[i] += weight * curve(positions_[i]);
    };
    if (last) add(1, last->curve());
    if (!last || last->bias != bias) add(1, semiclassical(device_bias));
    if (last && last->bias != bias) {
      constexpr double nudge = 1e-3;  // V
      const double nudges = lever != 0 ? (device_bias - last->device_bias) / nudge : 0;
      add(nudges - 1, semiclassical(last->device_bias));
      if (lever != 0) {
        add(-nudges, semiclassical(last->device_bias + nudge));
        add(lever, Curve(last->x, last->tangent, Shape::smooth));
      }
    }
  }
  problem_.capacitor.add_drop<double>(stack.right_potential(device_bias) - guess.back(), guess);
  return guess;
}

DeviceState SteadySolver::search(Approach how, double bias, const std::optional<Bands>& last,
                                 double precision) const {
  const double resistance = device_.series_resistance;
  // A guess is out of balance with its own charge, which in time would be a violent kick.
  const std::vector<double> guess =
      guess_potential(how == Approach::in_time && last ? last->bias : bias, last);
  StationaryState state =
      device_.is_linear()
          ? solve_frozen(problem_, guess, precision, watch_)
          : solve_coupled(problem_, {device_.stack.right_potential(bias), resistance}, guess, how,
                          precision, watch_);
  double strayed = 0;
  for (std::size_t i = 0; i < guess.size(); ++i) {
    strayed = std::max(strayed, std::abs(state.potential[i] - guess[i]));
  }
  return {.bands = {bias, bias - resistance * state.flux, positions_, std::move(state.potential),
                    std::move(state.tangent)},
          .w = std::move(state.w),
          .current = amperes_per_cm2 * state.flux,
          .noise = amperes_per_cm2 * state.residual,
          .iterations = state.iterations,
          .last_move = state.last_move,
          .strayed = strayed,
          .converged = state.converged};
}

DeviceState SteadySolver::solve(double bias, const std::optional<Bands>& last,
                                double precision) const {
  DeviceState state = search(Approach::along, bias, last, precision);
  if (state.converged || device_.is_linear()) return state;
  return search(Approach::in_time, bias, last, precision);
}

/// Another branch may pass close to a guess, but its tangent points elsewhere.
bool SteadySolver::leads_back(const Bands& found, const Bands& last) const {
  return distance({.x = positions_, .electrostatic = guess_potential(last.bias, found)}, last) <=
         branch_width;
}

DeviceState SteadySolver::follow_to_end(double bias, Bands last, bool is_of_this_grid,
                                        double precision) const {
  double step = bias - last.bias;
  bool was_halved = false;
  for (int attempt = 0; attempt < 100; ++attempt) {
    const bool arrives = 1.01 * std::abs(step) >= std::abs(bias - last.bias);
    if (arrives) step = bias - last.bias;
    DeviceState state = search(Approach::along, arrives ? bias : last.bias + step, last, precision);
    const bool is_shortest = std::abs(step) <= shortest_step;
    if (!state.converged || state.strayed > branch_width ||
        (!is_shortest && is_of_this_grid && !leads_back(state.bands, last))) {
      if (is_shortest) break;
      step /= 2;
      was_halved = true;
      continue;
    }
    if (arrives) return state;
    // The error of the guess goes as the square of the step.
    if (!std::exchange(was_halved, false) && state.strayed < branch_width / 4) step *= 2;
    last = std::move(state.bands);
    is_of_this_grid = true;
  }
  return {.bands = std::move(last), .converged = false};
}

DeviceState SteadySolver::follow(double bias, Bands last, double precision,
                                 std::optional<Bands>& branch_end) const {
  for (int branch = 0; branch < 8; ++branch) {
    DeviceState state = follow_to_end(bias, std::move(last), true, precision);
    if (state.converged) return state;
    last = std::move(state.bands);
    const double left = bias - last.bias;
    if (std::abs(left) < 5 * shortest_step && !branch_end) branch_end = last;
    const bool arrives = std::abs(left) <= shortest_step;
    state =
        search(Approach::in_time, arrives ? bias : last.bias + std::copysign(shortest_step, left),
               last, precision);
    if (arrives) return state;
    if (!state.converged) break;
    last = std::move(state.bands);
  }
  return solve(bias, last, precision);
}

double SteadySolver::one_way_current(const Bands& bands) const {
  StationaryProblem problem = problem_;
  for (KineticChannel& channel : problem.channels) {
    std::fill_n(channel.inflow.begin(), channel.inflow.size() / 2, 0.0);
  }
  return amperes_per_cm2 *
         solve_frozen(problem, guess_potential(bands.bias, bands), 1e-2, watch_).flux;
}

}  // namespace wigner

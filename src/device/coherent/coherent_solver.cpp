#include "device/coherent/coherent_solver.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "device/coherent/electrons.hpp"
#include "device/coherent/transverse.hpp"
#include "device/electrostatics/electrostatics.hpp"
#include "device/electrostatics/fixed_point.hpp"
#include "wigner/errors.hpp"

namespace wigner {
namespace {

constexpr int finest_level = 2;
/// In eV. The quadratures, whose panels change with the bands, leave a noise not far below it.
constexpr double band_tolerance = 1e-5;

int transverse_modes(int level) { return std::min(4 + 2 * level, TransverseRule::most_modes); }

std::array<double, 2> span_of(const CoherentState& state) {
  return {state.x.front(), state.x.back()};
}

}  // namespace

double CoherentState::electrostatic_at(double position) const {
  const std::size_t i = std::upper_bound(x.begin() + 1, x.end() - 1, position) - x.begin();
  const double share = std::clamp((position - x[i - 1]) / (x[i] - x[i - 1]), 0.0, 1.0);
  return std::lerp(electrostatic[i - 1], electrostatic[i], share);
}

BandProfile CoherentSolver::profile(const CoherentState& state) const {
  return {stack_, state.x, state.electrostatic, state.bias,
          settings_.self_consistent ? settings_.lead_tau : 0};
}

std::vector<double> CoherentSolver::mesh(double bias, std::array<double, 2> span, int level) const {
  const double thermal = stack_.gas().thermal_energy();
  double lowest = HUGE_VAL, highest = -HUGE_VAL;
  for (const int side : {0, 1}) {
    highest = std::max(highest, stack_.contact(side).band_offset + stack_.fermi_level(side));
    for (const Layer& layer : stack_.layers()) {
      lowest = std::min(lowest, layer.at_face(side).band_offset);
      highest = std::max(highest, layer.at_face(side).band_offset);
    }
  }
  // The length over which the fastest wave of a layer turns, or the steepest decays, by a radian.
  const auto radian = [&](const Layer& layer, double drop) {
    double largest = 0;
    for (const int side : {0, 1}) {
      const Medium medium = layer.at_face(side);
      const double above = highest + drop + 8 * thermal - medium.band_offset;
      largest = std::max({largest, medium.mass_at(above) * above,
                          medium.mass * (medium.band_offset + drop - lowest)});
    }
    return device_units.hbar / std::sqrt(2 * largest);
  };
  const double scale = std::pow(0.5, level), drop = std::abs(stack_.right_potential(bias));
  return graded_nodes(stack_, span[0], span[1], [&](const Layer& layer, double depth) {
    const double for_waves = radian(layer, drop);
    if (!settings_.self_consistent) return scale * std::min(for_waves, 1.0);
    // Poisson's equation is of second order, and so needs the shorter cells.
    const double for_charge =
        layer.doping > 0 ? layer.screening_length(stack_.temperature()) / 2 : HUGE_VAL;
    return scale * std::min({radian(layer, 0) / 4 + 0.08 * depth, 1.5 * for_waves, for_charge});
  });
}

CoherentState CoherentSolver::remeshed(const CoherentState& state, std::array<double, 2> span,
                                       int level) const {
  CoherentState moved{state.bias, mesh(state.bias, span, level)};
  for (const double x : moved.x) moved.electrostatic.push_back(state.electrostatic_at(x));
  moved.converged = state.converged;
  return moved;
}

CoherentState CoherentSolver::linear_drop(double bias, int level) const {
  const CoherentState ends{
      bias, {stack_.inner_face(0), stack_.inner_face(1)}, {0, stack_.right_potential(bias)}};
  return remeshed(ends, span_of(ends), level);
}

std::vector<double> CoherentSolver::poisson_step(CoherentState& state, int level) const {
  state.density = coherent_density(profile(state), transverse_modes(level));
  std::vector<double> change =
      ScreenedPoisson(stack_, state.x).correction(state.electrostatic, state.density);
  double largest = 0;
  for (const double value : change) {
    if (!std::isfinite(value)) {
      throw RunError(fmt::format("the coherent density at {:g} V is not finite", state.bias));
    }
    largest = std::max(largest, std::abs(value));
  }
  settings_.poll(largest);
  return change;
}

void CoherentSolver::iterate(CoherentState& state, int level) const {
  state.converged = find_fixed_point(
      [&](std::span<const double> potential) {
        state.electrostatic.assign(potential.begin(), potential.end());
        return poisson_step(state, level);
      },
      state.electrostatic, band_tolerance);
}

void CoherentSolver::add_current(CoherentState& state) const {
  const Estimate current = coherent_current(profile(state));
  if (!std::isfinite(current.value)) {
    throw RunError(fmt::format("the coherent current at {:g} V is not finite", state.bias));
  }
  state.current = current.value;
  state.error = current.error;
}

CoherentState CoherentSolver::solve_bands(double bias, const CoherentState* last) const {
  if (!settings_.self_consistent) return linear_drop(bias, 0);
  CoherentState state{bias, mesh(bias, screened_span(stack_, bias), 0)};
  const ScreenedPoisson poisson(stack_, state.x);
  state.electrostatic = poisson.semiclassical(bias);
  if (last != nullptr) {
    // What the last solution differed from Thomas–Fermi by is carried over to the new bias.
    const std::vector<double> predicted = poisson.semiclassical(last->bias);
    for (std::size_t i = 1; i + 1 < state.x.size(); ++i) {
      state.electrostatic[i] += last->electrostatic_at(state.x[i]) - predicted[i];
    }
  }
  iterate(state, 0);
  return state;
}

CoherentState CoherentSolver::solve(double bias, const CoherentState* last) const {
  CoherentState state = solve_bands(bias, last);
  for (int level = 0;; ++level) {
    add_current(state);
    CoherentState finer = remeshed(state, span_of(state), level + 1);
    if (settings_.self_consistent) {
      const std::vector<double> change = poisson_step(finer, level + 1);
      for (std::size_t i = 0; i < change.size(); ++i) finer.electrostatic[i] += change[i];
    }
    // One transverse mode shows what the mesh does to all. A single step of Poisson's equation
    // goes only part of the way, and the finer mesh keeps a quarter of the error: hence twice.
    const double before = straight_current(profile(state)).value;
    const double after = straight_current(profile(finer)).value;
    if (before != 0) state.error += 2 * std::abs(state.current * (after / before - 1));
    const bool is_accurate = state.error <= settings_.tolerance * std::abs(state.current);
    if (is_accurate || !state.converged || level == finest_level) return state;
    if (settings_.self_consistent) iterate(finer, level + 1);
    if (!finer.converged) return state;
    state = std::move(finer);
  }
}

CoherentState CoherentSolver::with_density(const CoherentState& state) const {
  if (settings_.self_consistent && !state.density.empty()) return state;
  constexpr double margin = 20;  // nm
  CoherentState wide = remeshed(state, {state.x.front() - margin, state.x.back() + margin},
                                settings_.self_consistent ? 1 : 2);
  wide.density = coherent_density(profile(wide), transverse_modes(0));
  wide.current = state.current;
  wide.error = state.error;
  return wide;
}

}  // namespace wigner

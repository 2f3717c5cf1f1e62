#include "device/steady/coherent_state.hpp"

#include <algorithm>
#include <cmath>

#include "device/coherent/spectrum.hpp"
#include "device/electrostatics/electrostatics.hpp"

namespace wigner {
namespace {

constexpr double beam_k = 1;

/// Finds the device's share of the bias: the first one, going from `start` the way that the circuit
/// would charge the device, at which the resistance takes the rest.
CoherentState on_load_line(const CoherentSolver& solver, double bias, double resistance,
                           CoherentState start) {
  constexpr double longest_step = 5e-3;  // V: short enough not to step over a stable state
  const auto excess = [&](const CoherentState& state) {
    return bias - resistance * state.current / amperes_per_cm2 - state.bias;
  };
  CoherentState near = std::move(start);
  std::optional<double> beyond;  // a device bias past the root
  double excess_beyond = 0;
  for (int iteration = 0; iteration < 5000 && near.converged; ++iteration) {
    const double left = excess(near);
    // The current is no better known than its error.
    const double enough = std::max(1e-7, 0.1 * resistance * near.error / amperes_per_cm2);
    if (std::abs(left) <= enough) return near;
    if (beyond && std::abs(*beyond - near.bias) < 1e-9) break;
    const double step = beyond ? (*beyond - near.bias) * left / (left - excess_beyond)
                               : std::clamp(2 * left, -longest_step, longest_step);
    CoherentState next = solver.solve(near.bias + step, &near);
    if (excess(next) * left < 0) {
      beyond = near.bias;
      excess_beyond = left;
    } else {
      excess_beyond /= 2;  // the Illinois rule
    }
    near = std::move(next);
  }
  near.converged = false;
  return near;
}

}  // namespace

CoherentSettings coherent_settings(const Device& device) {
  // Where the deck's own scattering takes the leads' place, it refills their trapped states.
  return {device.self_consistent,
          device.lead_tau.value_or(device.has_own_scattering() ? usual_lead_tau(device.stack) : 0)};
}

DeviceState solve_coherent(const Device& device, double bias, const std::optional<Bands>& last,
                           const std::function<void(double residual)>& poll) {
  int iterations = 0;
  double last_move = 0;
  const auto watch = [&](double residual) {
    ++iterations;
    poll(last_move = residual);
  };
  CoherentSettings settings = coherent_settings(device);
  settings.poll = watch;
  const CoherentSolver solver(device.stack, settings);
  std::optional<CoherentState> before;
  if (last) before = {last->device_bias, last->x, last->electrostatic};
  const CoherentState* from = before ? &*before : nullptr;
  const double resistance = device.series_resistance;
  CoherentState state =
      resistance > 0
          ? on_load_line(solver, bias, resistance, solver.solve(last ? last->device_bias : 0, from))
          : solver.solve(bias, from);
  if (device.is_coherent) state = solver.with_density(state);

  Matrix beams(2, std::ssize(state.density));
  const double drift = state.current / amperes_per_cm2 / device.stack.gas().velocity(beam_k);
  for (Index node = 0; node < beams.columns(); ++node) {
    beams(0, node) = (state.density[node] - drift) * pi / (2 * beam_k);
    beams(1, node) = (state.density[node] + drift) * pi / (2 * beam_k);
  }
  return {.bands = {bias, state.bias, state.x, state.electrostatic},
          .w = beams,
          .current = state.current,
          .noise = state.error,
          .iterations = iterations,
          .last_move = last_move,
          .converged = state.converged};
}

Resolution beam_grid(const Bands& bands) {
  return {.x = {bands.x.front(), bands.x.back(), std::ssize(bands.x) - 1},
          .k = {-beam_k, 3 * beam_k, 2, true},
          .step = 1e-3};
}

Traps find_traps(const Stack& stack) {
  const double deep = std::min(stack.contact(0).band_offset,
                               stack.contact(1).band_offset + stack.right_potential(0)) -
                      std::max(stack.gas().thermal_energy() / 4, 2e-3);
  // Most bands do not even dip that far.
  const auto [from, to] = screened_span(stack, 0);
  const std::vector<double> x =
      graded_nodes(stack, from, to, [](const Layer&, double depth) { return 0.4 + 0.1 * depth; });
  const std::vector<double> rough = ScreenedPoisson(stack, x).semiclassical(0);
  bool dips = false;
  for (std::size_t i = 0; i < x.size(); ++i)
    dips = dips || stack.band_offset(x[i]) + rough[i] < deep;
  if (!dips) return {};

  const CoherentSolver solver(stack, {.self_consistent = true, .lead_tau = usual_lead_tau(stack)});
  const CoherentState state = solver.solve_bands(0);
  Traps traps;
  for (const Resonance& level : find_spectrum(solver.profile(state)).resonances) {
    if (level.energy < deep) traps.positions.push_back(level.position);
  }
  if (state.converged && !traps.positions.empty()) {
    traps.bands.emplace(state.x, state.electrostatic, Shape::monotone);
  }
  return traps;
}

double crossing_energy(const Stack& stack) {
  const ElectronGas& gas = stack.gas();
  const double edge = stack.contact(0).band_offset;
  const double typical = edge + std::max(stack.fermi_level(0), 0.0) + gas.thermal_energy();
  if (!has_kane_band(stack)) return typical;
  const CoherentSolver solver(stack, {});
  const Spectrum flat = find_spectrum(solver.profile(solver.solve_bands(stack.right_potential(0))));
  // The spectrum has no transverse motion, which holds about k_B T.
  for (const Resonance& level : flat.resonances) {
    if (level.width > 0 && level.energy > edge) return level.energy + gas.thermal_energy();
  }
  double flow = 0, moment = 0;
  for (std::size_t i = 1; i < flat.energies.size(); ++i) {
    const double energy = flat.energies[i];
    const double part = (energy - flat.energies[i - 1]) * flat.transmissions[i] *
                        gas.supply(gas.wavevector(energy - edge), stack.fermi_level(0));
    flow += part;
    moment += part * energy;
  }
  return flow > 0 ? moment / flow + gas.thermal_energy() : typical;
}

}  // namespace wigner

#include "device/grid_ladder.hpp"

#include <cmath>

#include "device/stationary.hpp"
#include "parallel/memory.hpp"

namespace wigner {

GridLadder::GridLadder(const Device& device, const Communicator& communicator,
                       std::function<void()> before_solve)
    : device_(device),
      communicator_(communicator),
      before_solve_(std::move(before_solve)),
      memory_(-communicator.max(-node_memory_bytes())) {}

SteadySolver& GridLadder::rung(int level) {
  const Resolution resolution = choose_resolution(device_, {.coherence = std::pow(2, level / 2.0)});
  return rungs_.try_emplace(level, device_, resolution, communicator_, before_solve_).first->second;
}

bool GridLadder::can_climb_to(int level) {
  const Resolution& next = rung(level).resolution();
  return !device_.overrides.k_cells && next.k.cells <= automatic_k_limit(device_) &&
         stationary_bytes(next.x, next.k) < memory_ / 2;
}

CheckedState GridLadder::solve(double bias, const std::optional<Bands>& last) {
  const ElectronGas& gas = device_.stack.gas();
  DeviceState state = rung(0).solve(bias, last);
  // Near zero bias the current is a small difference of two flows, and errors scale with those.
  const bool balanced = std::abs(bias) < 0.1 * gas.thermal_energy();
  const double floor = balanced ? 0.05 * rung(-1).one_way_current(state.bands) : 0;
  double coarser = rung(-1).solve_frozen(state.bands).current(gas);
  for (int level = 1;; ++level) {
    const double current = state.current(gas);
    const double error = std::abs(current - coarser);
    const bool resolved = error <= tolerance * std::max(std::abs(current), floor);
    if (resolved || !state.converged || !can_climb_to(level)) return {state, error, resolved};
    coarser = current;
    state = rung(level).solve(bias, state.bands);
  }
}

DeviceState GridLadder::refine(const DeviceState& state) const {
  const double climbed = static_cast<double>(state.resolution.k.cells) /
                         static_cast<double>(choose_resolution(device_).k.cells);
  const Resolution finer = choose_resolution(device_, {1.25 * climbed, 1.25});
  return SteadySolver(device_, finer, communicator_, before_solve_)
      .solve(state.bands.bias, state.bands);
}

SteadySolver& GridLadder::solver_of(const DeviceState& state) {
  int level = 0;
  while (rung(level).resolution().k.cells < state.resolution.k.cells) ++level;
  return rung(level);
}

}  // namespace wigner

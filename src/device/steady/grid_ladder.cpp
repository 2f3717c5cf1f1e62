#include "device/steady/grid_ladder.hpp"

#include <algorithm>
#include <cmath>

#include "device/steady/stationary.hpp"
#include "parallel/memory.hpp"

namespace wigner {

Refinement Rung::refinement() const {
  return {std::pow(2, coherence / 2.0), std::pow(1.25, detail)};
}

bool is_near_zero_bias(const ElectronGas& gas, double bias) {
  return std::abs(bias) < 0.1 * gas.thermal_energy();
}

GridLadder::GridLadder(const Device& device, const Communicator& communicator,
                       std::function<void()> before_solve)
    : device_(device),
      communicator_(communicator),
      before_solve_(std::move(before_solve)),
      memory_(-communicator.max(-node_memory_bytes())) {}

SteadySolver& GridLadder::solver(const Rung& rung) {
  if (const auto found = solvers_.find(rung); found != solvers_.end()) return found->second;
  const Resolution resolution = choose_resolution(device_, rung.refinement());
  return solvers_.try_emplace(rung, device_, resolution, communicator_, before_solve_)
      .first->second;
}

bool GridLadder::can_climb_to(const Rung& rung) const {
  constexpr int most_detail = 3;
  const Overrides& given = device_.overrides;
  const bool detail_is_fixed = given.k_max || given.x_cells || given.edge_width;
  if (given.k_cells || rung.detail > (detail_is_fixed ? 0 : most_detail)) return false;
  const Resolution next = choose_resolution(device_, rung.refinement());
  return next.k.cells <= automatic_k_limit(device_) &&
         stationary_bytes(next.x, next.k) < memory_ / 2;
}

CheckedState GridLadder::solve(double bias, const std::optional<Bands>& last) {
  const ElectronGas& gas = device_.stack.gas();
  Rung rung;
  DeviceState state = solver(rung).solve(bias, last);
  // Near zero bias the current is a small difference of two flows. Errors scale with those, so no
  // grid within reach may bring them to 1% of the current, and none gets below their rounding.
  const double flow =
      is_near_zero_bias(gas, bias) ? solver({-1, 0}).one_way_current(state.bands) : 0;
  const double floor =
      std::max(tolerance * 0.2 * std::abs(flow), 1e-12 * device_.stack.weaker_inflow());
  const auto is_within_tolerance = [&](double error) {
    return error <= tolerance * std::abs(state.current(gas));
  };
  const auto is_small = [&](double error) { return error <= floor || is_within_tolerance(error); };
  // The floor ends the climb, but excuses an error only where there is no current to compare with.
  const auto passes = [&](double error) {
    return bias == 0 ? is_small(error) : is_within_tolerance(error);
  };

  // The detail is settled on a short range of η, where solves are cheap.
  const auto probe = [&](int detail) {
    return solver({-1, detail}).solve_frozen(state.bands).current(gas);
  };
  double coarser = probe(0);
  double detail_error = 0;
  for (;; ++rung.detail) {
    const double sharper = probe(rung.detail + 1);
    detail_error = 1.5 * std::abs(sharper - coarser);  // a step removes about 2/3 of the error
    if (is_small(detail_error) || !state.converged || !can_climb_to({0, rung.detail + 1})) break;
    coarser = sharper;
  }
  if (rung.detail > 0) state = solver(rung).solve(bias, state.bands);

  while (true) {
    const double error = std::abs(state.current(gas) - coarser);
    if (is_small(error) || !state.converged || !can_climb_to({rung.coherence + 1, rung.detail})) {
      return {state, rung, error + detail_error, passes(error) && passes(detail_error)};
    }
    coarser = state.current(gas);
    ++rung.coherence;
    state = solver(rung).solve(bias, state.bands);
  }
}

DeviceState GridLadder::refine(const CheckedState& checked) const {
  const Refinement used = checked.rung.refinement();
  const Resolution finer =
      choose_resolution(device_, {1.25 * used.coherence, 1.25 * used.detail, true});
  const Bands& bands = checked.state.bands;
  return SteadySolver(device_, finer, communicator_, before_solve_).solve(bands.bias, bands);
}

}  // namespace wigner

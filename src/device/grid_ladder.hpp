#pragma once

#include <map>

#include "device/steady_solver.hpp"

namespace wigner {

/// A stationary state with an estimate of what its finite range of η costs.
struct CheckedState {
  DeviceState state;
  /// In A/cm²: how far the current is from that of the next coarser grid.
  double grid_error = 0;
  bool resolved = true;
};

/// Grids whose ranges of η differ by factors of √2.
///
/// No rule can know that range in advance. A narrow resonance that nears a contact's band edge is
/// fed by very slow electrons, which need several times the range that serves the other biases.
/// So each bias climbs from the usual grid until two neighbours agree.
class GridLadder {
 public:
  static constexpr double tolerance = 0.01;

  GridLadder(
      const Device& device, const Communicator& communicator,
      std::function<void()> before_solve = [] {});

  /// Stays on the usual grid if the user has set its size. Collective.
  CheckedState solve(double bias, const std::optional<Bands>& last);
  /// The same state on a grid that is finer in every respect. Collective.
  DeviceState refine(const DeviceState& state) const;

  /// The solver that gave this state.
  SteadySolver& solver_of(const DeviceState& state);

 private:
  SteadySolver& rung(int level);
  bool can_climb_to(int level);

  const Device& device_;
  Communicator communicator_;
  std::function<void()> before_solve_;
  double memory_;
  std::map<int, SteadySolver> rungs_;
};

}  // namespace wigner

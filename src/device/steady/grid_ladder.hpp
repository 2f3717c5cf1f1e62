#pragma once

#include <compare>
#include <map>

#include "device/steady/steady_solver.hpp"

namespace wigner {

/// A grid by its steps up from the usual one: √2 each in η_max, and 1.25 each in k_max.
struct Rung {
  int coherence = 0;
  int detail = 0;

  Refinement refinement() const;
  auto operator<=>(const Rung&) const = default;
};

/// A stationary state with an estimate of its current's error, in A/cm².
struct CheckedState {
  DeviceState state;
  Rung rung;
  double grid_error = 0;
  bool resolved = true;
};

/// Whether the flows from the two contacts nearly cancel.
bool is_near_zero_bias(const ElectronGas& gas, double bias);

/// Lets each bias climb from the usual grid until its current agrees with a neighbouring grid's.
///
/// No rule can know in advance what a bias needs. A narrow resonance that nears a contact's band
/// edge is fed by very slow electrons, which need several times the usual range of η. A current
/// that is tiny beside the flow in a contact needs a wider k grid, or aliasing leaks into it.
class GridLadder {
 public:
  /// For each of the two directions.
  static constexpr double tolerance = 0.01;

  GridLadder(
      const Device& device, const Communicator& communicator,
      std::function<void()> before_solve = [] {});

  /// Climbs in no direction that the user has fixed, but still estimates the error. Collective.
  CheckedState solve(double bias, const std::optional<Bands>& last);
  /// The same state on a grid that is finer in every respect. Collective.
  DeviceState refine(const CheckedState& checked) const;

  SteadySolver& solver(const Rung& rung);

 private:
  bool can_climb_to(const Rung& rung) const;

  const Device& device_;
  Communicator communicator_;
  std::function<void()> before_solve_;
  double memory_;
  std::map<Rung, SteadySolver> solvers_;
};

}  // namespace wigner

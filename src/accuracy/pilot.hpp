#pragma once

#include <functional>
#include <vector>

#include "accuracy/error_budget.hpp"
#include "accuracy/pilot_problems.hpp"

namespace wigner {

/// What a pilot has found. It runs a problem with two steps side by side, and watches the tails of
/// the shorter one's w.
struct Findings {
  enum class Ending { whole, grid_too_small, step_too_long };

  struct Observable {
    double gap = 0;   ///< between the two runs
    double size = 0;  ///< against which the grid's share of an error counts
    bool is_first_order = false;
  };

  Ending ending = Ending::whole;
  double time = 0;  ///< that it reached
  double peak = 0;  ///< of w
  PerSide<Tail> tails;
  /// Between the two runs' w or densities, as a share of the peak, outside any absorbing layers.
  double gap = 0;
  double layer_gap = 0;  ///< the same, for layers further out
  std::vector<Observable> observables;
};

/// A tail or a gap above this leaves nothing more to be learned.
inline constexpr double hopeless_share = 0.15;

/// `poll` is called with each step of the fine run, and may throw on all ranks. Collective.
Findings fly_pilot(const Request& request, const PilotProblems& runs,
                   const std::function<void(Index step)>& poll);

}  // namespace wigner

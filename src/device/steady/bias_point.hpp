#pragma once

#include <memory>

#include "device/steady/evolution.hpp"
#include "device/steady/grid_ladder.hpp"

namespace wigner {

/// One row of an I–V curve. Currents are in A/cm².
struct BiasPoint {
  /// The stationary solution, whether or not it stood the test.
  CheckedState stationary;
  bool converged = false;
  /// Whether the march came to rest, though perhaps not in the stationary state.
  bool settled = false;
  /// The stationary current, or if unconverged the mean over the last window of the march.
  double current = 0;
  double amplitude = 0;
  double marched_time = 0;
  /// Where the next bias starts from.
  Bands bands;
  /// The end of the march of an unconverged point.
  std::unique_ptr<Solver> unsettled;
};

/// Finds steady states, and tests by marching in time that the device would stay in them.
class PointSolver {
 public:
  /// `poll` is called every so often on all ranks, and may throw there to give up.
  PointSolver(
      const Device& device, const Communicator& communicator, PhaseClock& clock,
      std::function<void()> poll = [] {});

  /// Collective.
  BiasPoint solve(double bias, const std::optional<Bands>& last);
  const GridLadder& ladder() const { return ladder_; }

 private:
  /// Says whether the current settled, wherever that was.
  bool march(BiasPoint& point);

  const Device& device_;
  Communicator communicator_;
  PhaseClock& clock_;
  std::function<void()> poll_;
  GridLadder ladder_;
};

/// The steps in one window of the steady-state test.
Index window_steps(const Resolution& resolution);
/// The steps after which the march of a point gives up.
Index march_limit(const Device& device, const Resolution& resolution);

}  // namespace wigner

#pragma once

#include <functional>
#include <memory>

#include "core/phase_clock.hpp"
#include "device/steady/steady_solver.hpp"

namespace wigner {

/// How a march in time ended. Currents are in A/cm², over its last window.
struct MarchEnd {
  double mean = 0;
  double amplitude = 0;
  double time = 0;
  bool settled = false;
};

/// Marches a state on at its bias, on this rank alone, until the current is steady or the time is
/// up, and replaces it by the last one. An `unstable` state gets a small push, and has settled
/// once it has left, and swings little beside how far. `poll` is told the time reached.
MarchEnd march(const std::shared_ptr<const SteadySolver>& grid, DeviceState& state, bool unstable,
               PhaseClock& clock, const std::function<void(double time)>& poll);

/// Whether a march ended where it began, to within the errors of both.
bool has_stayed(const Stack& stack, const DeviceState& start, double error, const Bands& end,
                double mean);

/// The steps in one window of the steady-state test.
Index window_steps(const Resolution& resolution);
/// The steps after which the march of a point gives up.
Index march_limit(const Device& device, const Resolution& resolution);

}  // namespace wigner

#pragma once

#include <functional>
#include <limits>
#include <optional>

#include "device/studies/workshop.hpp"

namespace wigner {

/// One row of an I–V curve. Currents are in A/cm².
struct BiasPoint {
  enum class Finding {
    steady,
    unsure_sign,  ///< the current is lost in its error
    no_solution,  ///< the iteration failed
    unstable,     ///< a disturbance grows
    moved,        ///< the march came to rest away from the stationary state
    unsettled,    ///< the march did not come to rest
  };
  static constexpr double none = std::numeric_limits<double>::quiet_NaN();

  double bias = 0;
  Finding finding = Finding::steady;
  Rung rung;
  /// The stationary solution, whether or not it stood the tests.
  std::shared_ptr<const DeviceState> stationary;
  /// That, or the end of the march of a state that did not stay.
  std::shared_ptr<const DeviceState> shown;
  /// The stationary current, or the mean over the last window of such a march.
  double current = 0;
  double error = 0;
  bool within_tolerance = false;
  double amplitude = 0;
  double marched_time = 0;
  double shown_time = 0;
  std::optional<Complex> growing_mode;
  double refined_current = none;
  double coherent_current = none;
  /// Where the next bias starts from.
  std::optional<Bands> branch;

  bool converged() const { return finding == Finding::steady; }
};

struct PointRequest {
  double bias = 0;
  /// Of its tasks; none may be below 0.
  double priority = 0;
  std::optional<Bands> last;
  bool refine = false;
  /// Whether a state that is unstable or was not found is marched, to see what the device does.
  bool follows_in_time = true;
  /// Called early, with the branch on a coarse grid; and again if the point proves to be on
  /// another.
  std::function<void(const std::optional<Bands>&)> on_branch;
  std::function<void(BiasPoint)> on_done;
};

/// Orders the tasks that find the steady state at one bias, check its grid, and test that the
/// device would stay in it. The search goes on for as long as the result is held.
[[nodiscard]] std::shared_ptr<void> find_point(Workshop& shop, PointRequest request);

/// Why a point has not converged, and the setting to change.
std::string why_unconverged(const Device& device, const BiasPoint& point);

}  // namespace wigner

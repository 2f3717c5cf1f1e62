#pragma once

#include <cmath>
#include <optional>
#include <string>
#include <vector>

#include "io/hdf5_file.hpp"

namespace wigner {

/// Something that happens at the first step on or after each multiple of a time.
struct Schedule {
  std::optional<double> every;

  bool is_due(Index step, double step_length) const {
    if (!every) return false;
    const auto periods = [&](Index n) {
      return std::floor(static_cast<double>(n) * step_length / *every * (1 + 1e-12));
    };
    return step == 0 || periods(step) > periods(step - 1);
  }
};

/// What becomes of one axis of w in a marginal or a slice.
struct AxisUse {
  enum class Kind { keep, integrate, fix };

  Kind kind = Kind::keep;
  Index node = 0;  ///< where it is fixed
};

/// A sequence of files <name>_<step>.h5. The last step is always written.
struct Series {
  enum class Kind { full, density, projection };

  std::string name = "snapshot";
  Kind kind = Kind::full;
  std::vector<AxisUse> axes;  ///< of a projection: the k axes, then the x axes
  Precision precision = Precision::full;
  Schedule schedule;
};

struct OutputSettings {
  std::vector<Series> series{Series{}};  ///< the snapshots come first
  Schedule observables;                  ///< every step, if it has no time
  Schedule checkpoints;
  double checkpoint_wall_seconds = 1800;
  bool checkpoint_at_end = true;
  /// Whether n counts particles per nm³ whatever the dimension, as it does with Fermi–Dirac
  /// contacts.
  bool density_per_volume = false;
};

}  // namespace wigner

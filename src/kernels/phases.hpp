#pragma once

#include "core/precision.hpp"

/// Phases are found in double, and lose their whole turns before they are rounded.
namespace wigner::kernels {

struct PhaseScale {
  double factor;
  bool wraps;  ///< into [−π, π], as an exponential needs them
};

/// Row r of `out` = row r of `base` + factor · row r of a tile of doubles. With floats, whose rows
/// are twice as wide, that fills half of each. `base` is optional, and may be `out`. Returns the
/// largest magnitude before wrapping.
template <class Real>
double to_phases(const double* tile, Index rows, PhaseScale scale, const Real* base, Real* out);

}  // namespace wigner::kernels

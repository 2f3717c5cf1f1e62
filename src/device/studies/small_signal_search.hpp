#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "device/studies/bias_point.hpp"

namespace wigner {

/// At one frequency, in S/cm², behind the series resistance.
struct Admittance {
  static constexpr double tolerance = 0.02;

  double terahertz = 0;
  /// Nothing if the solve failed.
  std::optional<Complex> value;
  /// Of the real part and of the imaginary one.
  Complex error;
  bool within_tolerance = false;
};

struct SmallSignal {
  std::vector<Admittance> admittances;
  /// Where the lowest band of negative conductance ends, in THz. NaN if there is none, and
  /// infinite if it outlasts the grid's frequencies.
  double cutoff = BiasPoint::none;
};

/// In THz: a quantum of more would lift electrons too near the edge of the k grid.
double highest_frequency(const Device& device);

/// Orders the tasks that give the admittance of a point's stationary state. Each frequency is
/// compared with a coarser grid, and moves to finer ones if it must.
void find_small_signal(Workshop& shop, double priority, const BiasPoint& point,
                       const std::vector<double>& terahertz,
                       std::function<void(SmallSignal)> on_done);

}  // namespace wigner

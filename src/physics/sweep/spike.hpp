#pragma once

#include <vector>

#include "core/grid.hpp"

namespace wigner {

/// Values at consecutive nodes, counted from some node of reference.
struct Taps {
  Index first;
  std::vector<double> weights;

  Index last() const { return first + std::ssize(weights) - 1; }
  /// Adds a multiple of taps on the same nodes.
  void add(double scale, const Taps& other);
};

/// What one node contributes to the function between the nodes: a sinc under a window so many cells
/// wide. It is right to 1e-8 for waves of up to π − 36/width radians a cell, and fades beyond.
class Spike {
 public:
  explicit Spike(Index width) : reach_(width / 2) {}
  /// The widest that costs no more than `width` on this axis, where a short period caps the cost.
  static Spike on(const Axis& axis, Index width);

  /// Moved up by so many cells, and blurred by a Gaussian of this deviation. It sums to 1.
  Taps moved(double cells, double deviation = 0) const;
  /// Its derivatives, per cell. They lie on the same nodes, and sum to 0.
  Taps slope() const;
  Taps curvature() const;

 private:
  double window(double cells) const;
  double value(double cells) const;

  Index reach_;
};

/// Along k, where fringes may be only three cells long.
inline Spike wave_spike(const Axis& k) { return Spike::on(k, 32); }

}  // namespace wigner

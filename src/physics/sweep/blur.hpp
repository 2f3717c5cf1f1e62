#pragma once

#include <vector>

#include "physics/sweep/tile_sweep.hpp"

namespace wigner {

/// A Gaussian blur along the k axes: the spectrum is multiplied by exp(−Σ variance · η²/2). A
/// negative variance sharpens.
class Blur {
 public:
  /// The sweep outlives it.
  Blur(TileSweep& sweep, const Point& variances);

  // These are collective, and their target may be their source.
  void apply(const Field& source, Field& target) const { scale(factors_, source, target); }
  void undo(const Field& source, Field& target) const { scale(inverses_, source, target); }

  /// What `undo` multiplies this row of a spectrum by.
  double inverse(Index slot) const { return inverses_[slot]; }

 private:
  void scale(const std::vector<double>& factors, Tile& tile) const;
  void scale(const std::vector<double>& factors, const Field& source, Field& target) const;

  TileSweep& sweep_;
  std::vector<double> factors_;
  std::vector<double> inverses_;
};

}  // namespace wigner

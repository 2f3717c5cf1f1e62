#pragma once

#include <array>
#include <vector>

#include "kernels/tile_layout.hpp"

namespace wigner {

/// Finds the classical δV = η·∇V from a quantum δV at one tiny η along each axis, so that every
/// kind of potential has its classical limit without knowing of it.
class GradientProbe {
 public:
  GradientProbe(const Mesh& space, const TileLayout& waves);

  /// The tiny η.
  const TileLayout& layout() const { return layout_; }
  /// From δV[pair][column] on that layout, the same for the pairs of the k grid. Returns the
  /// largest. `differences` may be null.
  double extend(const double* probed, double* differences) const;

 private:
  TileLayout layout_;
  std::array<Index, max_dimension> pairs_{};  ///< of the probe, along each axis
  std::vector<Point> multiples_;              ///< each η of the k grid, in units of the probe's
  Point largest_multiple_{};
};

}  // namespace wigner

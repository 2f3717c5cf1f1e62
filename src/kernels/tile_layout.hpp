#pragma once

#include <cstdint>
#include <vector>

#include "core/grid.hpp"
#include "kernels/spectra.hpp"

namespace wigner {

/// Where the nodes of a periodic mesh, and their Fourier modes, lie among the rows of a tile.
///
/// FFTW is fastest on the lengths that it has straight-line code for. An axis whose length is a
/// product of two such lengths with no common factor is stored in Good's order, which makes its
/// transform a plain two-dimensional one. Where the two share a factor the nodes stay in order, and
/// phase factors join the two transforms. The modes are left in whatever order that gives.
class TileLayout {
 public:
  /// One of FFTW's transforms.
  struct Factor {
    Index length;
    Index joined_to = 1;  ///< the next one's length, if phase factors lie between the two
  };

  explicit TileLayout(const Mesh& mesh);

  const Mesh& mesh() const { return mesh_; }
  Index rows() const { return std::ssize(slots_); }
  /// Slowest first. The product of their lengths is `rows()`.
  const std::vector<Factor>& factors() const { return factors_; }
  static bool has_codelet(Index length);

  /// The row of each flattened node.
  const std::vector<std::int32_t>& slots() const { return slots_; }
  /// Along one axis: the node at each position of a tile, and the mode at each of its spectrum.
  const std::vector<Index>& nodes_along(int axis) const { return nodes_[axis]; }
  const std::vector<Index>& modes_along(int axis) const { return modes_[axis]; }
  /// Those modes' frequencies as an odd multiplier sees them: zero for Nyquist, which has no sign.
  const std::vector<double>& frequencies_along(int axis) const { return frequencies_[axis]; }
  /// Those frequencies along all axes, for one row of a spectrum.
  Point odd_frequency(Index slot) const;
  /// The same as an even multiplier sees them, for which Nyquist keeps its size.
  Point even_frequency(Index slot) const;
  /// Every mode with its opposite, once.
  const std::vector<kernels::ModePair>& pairs() const { return pairs_; }

 private:
  void add_axis(const Axis& axis);

  Mesh mesh_;
  std::vector<Factor> factors_;
  std::vector<std::vector<Index>> nodes_;
  std::vector<std::vector<Index>> modes_;
  std::vector<std::vector<double>> frequencies_;
  std::vector<std::int32_t> slots_;
  std::vector<kernels::ModePair> pairs_;
};

}  // namespace wigner

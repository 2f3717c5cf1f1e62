#pragma once

#include <array>
#include <functional>
#include <span>
#include <vector>

#include "core/buffer.hpp"
#include "core/region.hpp"
#include "kernels/columns.hpp"
#include "kernels/tile_layout.hpp"
#include "transport/stencil.hpp"

namespace wigner {

/// Evenly spaced points along a space axis, `refinement` to a cell. Beyond its ends a function on
/// them repeats if the axis is periodic, and is constant otherwise.
struct LatticeAxis {
  Index margin;  ///< points before the first node of the block
  Index points;
  Index refinement;
  bool periodic;
};

/// By how many nodes x ± η/2 passes x along an axis, at most.
Index coherence_reach(const Grid& grid, int axis);

/// A potential that changes from step to step. It is kept on a lattice in x alone, and
/// V(x + η/2) is interpolated from that as each tile needs it. For one η the interpolation is a
/// filter with fixed weights, and all axes but the last are filtered once per line of the block.
class Lattice {
 public:
  /// The filter that moves values up the lattice by this many points.
  using Interpolation = std::function<Stencil(double points)>;

  /// What a thread has filtered so far.
  class Cache {
    friend class Lattice;
    std::array<Buffer, max_dimension - 1> stages_;
    MultiIndex line_{};
    Index version_ = -1;
  };

  Lattice(const Block& block, const TileLayout& layout, std::vector<LatticeAxis> axes,
          const Interpolation& interpolation);

  /// The values at the lattice's points, the last axis running fastest.
  void assign(std::span<const double> values);

  /// Fills a tile with V(x + η/2), for the block's columns from `first_column` and each mode η.
  void sample(Index first_column, Cache& cache, double* tile) const;
  /// The same with V(x + η/2) − V(x − η/2), for each pair of modes.
  void differences(Index first_column, Cache& cache, double* tile) const;

 private:
  /// For each mode along an axis, `taps` lattice points relative to a node, and their weights.
  struct Filter {
    Index taps = 0;
    std::vector<Index> offsets;
    std::vector<double> weights;
  };

  Filter make_filter(int axis, const std::vector<double>& frequencies,
                     const Interpolation& interpolation) const;
  void lay_out_lines();
  void list_pairs(const TileLayout& layout);
  template <class Fill>
  void fill_by_lines(Index first_column, Cache& cache, double* tile, Index rows,
                     const Fill& fill) const;
  Index point_along(int axis, Index index) const;
  const double* lines_through(const MultiIndex& node, Cache& cache) const;

  Block block_;  ///< with its nodes numbered from 0
  Mesh modes_;
  std::vector<LatticeAxis> axes_;
  std::vector<Filter> filters_;
  /// A line along the last axis is stored continued beyond its ends, and dealt out into
  /// `refinement` runs with the grid's spacing, so that each tap reads adjacent numbers.
  std::vector<Index> line_points_;
  /// Along the last axis, a filter and its mirror image serve a pair of modes.
  std::vector<std::int32_t> mirrored_offsets_;
  std::vector<kernels::LineDifferences::Pair> pairs_;
  Buffer lines_;
  Index version_ = 0;
};

}  // namespace wigner

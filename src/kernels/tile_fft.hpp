#pragma once

#include <utility>
#include <vector>

#include "core/buffer.hpp"
#include "core/fft_plan.hpp"
#include "kernels/tile_layout.hpp"
#include "kernels/tiles.hpp"
#include "kernels/twiddles.hpp"

namespace wigner {

/// A tile, and room for operations that cannot work in place.
template <class Real>
struct TileOf {
  explicit TileOf(Index rows) : values(rows * line_size<Real>), spare(rows * line_size<Real>) {}

  void take_spare() { std::swap(values, spare); }

  BufferOf<Real> values;
  BufferOf<Real> spare;
  /// Where it will be stored, and where the next tile lies, if these are worth fetching early.
  kernels::Lines target;
  kernels::Lines next;
};

using Tile = TileOf<double>;

/// Rows that lie a large power of two apart evict each other from the cache, which makes their
/// transform half as slow again. A spread tile has unused rows that prevent this.
enum class Spacing { dense, spread };

/// FFTW's unnormalised transforms down the columns of a tile. Two real columns travel as one
/// complex column, which FFTW vectorises far better than real ones.
template <class Real>
class TileFftOf {
 public:
  TileFftOf(const TileLayout& layout, Planning planning, Spacing spacing = Spacing::dense);

  void forward(TileOf<Real>& tile) const;
  void backward(TileOf<Real>& tile) const;

  // As in the layout, but counting the unused rows.
  Index rows() const { return row_of(dense_rows_); }
  kernels::Slots slots() const { return slots_; }
  std::span<const kernels::ModePair> pairs() const { return pairs_; }
  Index row_of(Index dense_row) const { return dense_row + dense_row / run_ * gap_; }
  /// How many rows in turn have no unused one among them.
  Index run() const { return run_; }

 private:
  struct Pass {
    FftPlanOf<Real> forward;  ///< both empty for a length of 2 that is joined to the next
    FftPlanOf<Real> backward;
    bool in_place;
    kernels::Twiddles twiddles;  ///< between this pass and the next, if it has any phases
  };

  kernels::Twiddles make_twiddles(Index blocks, const TileLayout::Factor& factor) const;
  static void execute(const FftPlanOf<Real>& plan, bool in_place, TileOf<Real>& tile);

  Index dense_rows_;
  Index run_;  ///< the rows of one step along the slowest factor
  Index gap_;  ///< the unused rows after each run
  std::vector<std::int32_t> slots_;
  std::vector<kernels::ModePair> pairs_;
  std::vector<Pass> passes_;
};

using TileFft = TileFftOf<double>;

}  // namespace wigner

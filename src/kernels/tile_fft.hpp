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
struct Tile {
  explicit Tile(Index rows) : values(rows * line_doubles), spare(rows * line_doubles) {}

  void take_spare() { std::swap(values, spare); }

  Buffer values;
  Buffer spare;
  /// Where it will be stored, and where the next tile lies, if these are worth fetching early.
  kernels::Lines target;
  kernels::Lines next;
};

/// FFTW's unnormalised transforms down the columns of a tile. Two real columns travel as one
/// complex column, which FFTW vectorises far better than real ones.
class TileFft {
 public:
  TileFft(const TileLayout& layout, Planning planning);

  void forward(Tile& tile) const;
  void backward(Tile& tile) const;

 private:
  struct Pass {
    FftPlan forward;  ///< both empty for a length of 2 that is joined to the next
    FftPlan backward;
    bool in_place;
    kernels::Twiddles twiddles;  ///< between this pass and the next, if it has any phases
  };

  static void execute(const FftPlan& plan, bool in_place, Tile& tile);

  std::vector<Pass> passes_;
};

}  // namespace wigner

#pragma once

#include <utility>
#include <vector>

#include "core/buffer.hpp"
#include "core/fft_plan.hpp"
#include "kernels/tile_layout.hpp"

namespace wigner {

/// A tile, and room for operations that cannot work in place.
struct Tile {
  explicit Tile(Index rows) : values(rows * line_doubles), spare(rows * line_doubles) {}

  void take_spare() { std::swap(values, spare); }

  Buffer values;
  Buffer spare;
};

/// FFTW's unnormalised transforms down the columns of a tile. Two real columns travel as one
/// complex column, which FFTW vectorises far better than real ones.
class TileFft {
 public:
  TileFft(const TileLayout& layout, Planning planning);

  void forward(Tile& tile) const { run(forward_, tile); }
  void backward(Tile& tile) const { run(backward_, tile); }

 private:
  struct Pass {
    FftPlan plan;
    bool in_place;
  };

  static void run(const std::vector<Pass>& passes, Tile& tile);

  std::vector<Pass> forward_;
  std::vector<Pass> backward_;
};

}  // namespace wigner

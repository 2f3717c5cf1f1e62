#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "kernels/tile_fft.hpp"
#include "kernels/tile_layout.hpp"
#include "parallel/domain.hpp"
#include "parallel/exchange.hpp"

namespace wigner {

/// Brings a field to whatever couples its k nodes, one cache-sized tile of columns at a time.
class TileSweep {
 public:
  using Work = std::function<void(Tile& tile, Index first_column, int thread)>;

  TileSweep(const Domain& domain, Planning planning);

  /// Does the work on each tile of this rank's x slab, on several threads, and stores the tiles in
  /// `target` unless that is null. `target` may be `source`. Collective.
  void run(const Field& source, Field* target, const Work& work);

  const Domain& domain() const { return domain_; }
  const TileLayout& layout() const { return layout_; }
  const TileFft& fft() const { return fft_; }

 private:
  const Domain& domain_;
  TileLayout layout_;
  TileFft fft_;
  std::unique_ptr<Exchange> exchange_;
  std::vector<Tile> tiles_;
};

}  // namespace wigner

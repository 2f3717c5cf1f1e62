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
  template <class Real>
  using WorkOn = std::function<void(TileOf<Real>& tile, Index first_column, int thread)>;
  using Work = WorkOn<double>;

  TileSweep(const Domain& domain, Planning planning);

  /// Does the work on each tile of this rank's x slab, on several threads, and stores the tiles in
  /// `target` unless that is null. `target` may be `source`. The tiles are dense, and hold doubles
  /// whatever the fields do. Collective.
  void run(const Field& source, Field* target, const Work& work) {
    run(source, target, layout_.slots(), tiles_, work);
  }
  /// The same in the caller's own tiles, one for each thread. They hold doubles, or what the fields
  /// do.
  template <class Real>
  void run(const Field& source, Field* target, kernels::Slots slots,
           std::vector<TileOf<Real>>& tiles, const WorkOn<Real>& work);

  Planning planning() const { return planning_; }
  const Domain& domain() const { return domain_; }
  const TileLayout& layout() const { return layout_; }
  const TileFft& fft() const { return fft_; }

 private:
  const Domain& domain_;
  Planning planning_;
  TileLayout layout_;
  TileFft fft_;
  std::unique_ptr<Exchange> exchange_;
  std::vector<Tile> tiles_;
};

}  // namespace wigner

#pragma once

#include <cstdint>
#include <functional>
#include <vector>

#include "kernels/tile_fft.hpp"
#include "parallel/domain.hpp"

namespace wigner {

/// Brings a field to whatever couples its x nodes: a few k rows at a time become the columns of a
/// tile over all of x, in any layout.
class RowSweep {
 public:
  using Work = std::function<void(Tile& tile)>;

  explicit RowSweep(const Domain& domain);

  /// target = base + work(source), on several threads. `base` may be null, and `target` may be
  /// either of the others. Collective.
  void run(const Field& source, const Field* base, Field& target, const Work& work);

  /// The row of a tile that holds each node.
  const std::vector<std::int32_t>& slots() const { return slots_; }

 private:
  void load(const Field& source, Range rows, Tile& tile) const;
  void store(Tile& tile, Range rows, const Field* base, Field& target) const;

  const Domain& domain_;
  std::vector<std::int32_t> slots_;
  std::vector<Tile> tiles_;
};

}  // namespace wigner

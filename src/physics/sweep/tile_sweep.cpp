#include "physics/sweep/tile_sweep.hpp"

#include "kernels/tiles.hpp"

namespace wigner {
namespace {

/// The lines of a larger tile would leave the cache again before their turn.
constexpr Index most_rows_fetched_early = 512;

/// Columns share transforms in pairs, so noise left past the last one would change its rounding.
void clear_padding(Tile& tile, Index columns) {
  for (Index column = columns; column < tile_width; ++column) {
    for (Index at = column; at < tile.values.size(); at += tile_width) tile.values[at] = 0;
  }
}

}  // namespace

TileSweep::TileSweep(const Domain& domain, Planning planning)
    : domain_(domain),
      layout_(domain.grid.k),
      fft_(layout_, planning),
      exchange_(make_exchange(domain)) {
  for (int thread = 0; thread < thread_count(); ++thread) tiles_.emplace_back(layout_.rows());
}

void TileSweep::run(const Field& source, Field* target, const Work& work) {
  const auto slots_of = [&](Range k) {
    return std::span(layout_.slots()).subspan(k.begin, k.size());
  };
  exchange_->visit_columns(source, target, [&](const ColumnBlock& block) {
    parallel_for({0, ceil_div(block.columns.size(), tile_width)}, [&](Index index, int thread) {
      Tile& tile = tiles_[thread];
      const Index offset = index * tile_width;
      for (const ColumnBlock::Rows& part : block.parts) {
        if (part.k.size() == 0) continue;
        kernels::gather(part.source + offset, part.pitch, slots_of(part.k), tile.values.data());
      }
      if (target != nullptr && block.parts.size() == 1 &&
          layout_.rows() <= most_rows_fetched_early) {
        const ColumnBlock::Rows& all = block.parts.front();
        tile.target = {all.target + offset, all.pitch};
        tile.next = {all.source + offset + tile_width, all.pitch};
      } else {
        tile.target = tile.next = {};
      }
      clear_padding(tile, block.columns.size() - offset);
      work(tile, block.columns.begin + offset, thread);
      for (const ColumnBlock::Rows& part : block.parts) {
        if (part.k.size() == 0 || target == nullptr) continue;
        kernels::scatter(tile.values.data(), slots_of(part.k), part.target + offset, part.pitch);
      }
    });
  });
}

}  // namespace wigner

#include "parallel/decomposition.hpp"

#include <algorithm>

namespace wigner {
namespace {

Range slab(int rank, Index per_rank, Index total) {
  return {std::min(rank * per_rank, total), std::min((rank + 1) * per_rank, total)};
}

/// Every round sends whole messages, so what the last one lacks is sent in vain. Of the widths from
/// about `wanted` tiles to twice that, this is the narrowest that wastes least.
Index least_padded_round(Index tiles, Index wanted, Index most) {
  Index best = ceil_div(tiles, ceil_div(tiles, wanted));
  for (Index width = best + 1; width <= std::min(2 * wanted, most); ++width) {
    if (round_up(tiles, width) < round_up(tiles, best)) best = width;
  }
  return best;
}

}  // namespace

Decomposition::Decomposition(Index rows, Index columns, int ranks, int threads)
    : ranks_(ranks),
      total_rows_(rows),
      total_columns_(columns),
      rows_per_rank_(ceil_div(total_rows_, ranks)),
      columns_per_rank_(round_up(ceil_div(total_columns_, ranks), tile_width)) {
  // Rounds are as short as efficient messages allow, so that buffers stay small and in cache.
  constexpr Index efficient_message = 32768;
  const Index wanted = std::max(ceil_div(efficient_message, rows_per_rank_),
                                4 * tile_width * static_cast<Index>(threads));
  const Index most_tiles = max_exchange_doubles / (ranks * rows_per_rank_ * tile_width);
  const Index tiles = std::min(ceil_div(wanted, tile_width), most_tiles);
  round_columns_ = tile_width * least_padded_round(columns_per_rank_ / tile_width,
                                                   std::max<Index>(1, tiles), most_tiles);

  // With no messages to fill, a round need only outweigh its signalling and keep the threads busy.
  constexpr Index worth_a_round = 16384;
  const Index shared = std::max(worth_a_round / total_rows_,
                                std::min(8 * tile_width * threads, ceil_div(columns_per_rank_, 8)));
  shared_round_columns_ = std::min(round_up(shared, tile_width), columns_per_rank_);
}

Range Decomposition::rows(int rank) const { return slab(rank, rows_per_rank_, total_rows_); }

Range Decomposition::columns(int rank) const {
  const Range columns = slab(rank, columns_per_rank_, total_columns_);
  return columns.size() > 0 ? columns : Range{};
}

}  // namespace wigner

#include "parallel/decomposition.hpp"

#include <algorithm>

namespace wigner {
namespace {

Range slab(int rank, Index per_rank, Index total) {
  return {std::min(rank * per_rank, total), std::min((rank + 1) * per_rank, total)};
}

}  // namespace

Decomposition::Decomposition(const Grid& grid, int ranks, int threads)
    : ranks_(ranks),
      total_rows_(grid.k.size()),
      total_columns_(grid.x.size()),
      rows_per_rank_(ceil_div(total_rows_, ranks)),
      columns_per_rank_(round_up(ceil_div(total_columns_, ranks), tile_width)) {
  // Rounds are as short as efficient messages allow, so that buffers stay small and in cache.
  constexpr Index efficient_message = 32768;
  const Index wanted = std::max(ceil_div(efficient_message, rows_per_rank_),
                                4 * tile_width * static_cast<Index>(threads));
  const Index most_tiles = max_exchange_doubles / (ranks * rows_per_rank_ * tile_width);
  const Index tiles = std::max<Index>(1, std::min(ceil_div(wanted, tile_width), most_tiles));
  const Index even_rounds = ceil_div(columns_per_rank_, tiles * tile_width);
  round_columns_ = round_up(ceil_div(columns_per_rank_, even_rounds), tile_width);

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

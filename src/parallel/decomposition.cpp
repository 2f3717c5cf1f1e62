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

Decomposition::Decomposition(Index rows, Index columns, int ranks, int threads, Precision precision)
    : ranks_(ranks),
      precision_(precision),
      total_rows_(rows),
      total_columns_(columns),
      rows_per_rank_(ceil_div(total_rows_, ranks)) {
  const Index line = line_size_of(precision);
  const Index tiles = ceil_div(ceil_div(total_columns_, ranks), line);
  columns_per_rank_ = tiles * line;

  // Rounds are as short as efficient messages allow, so that buffers stay small and in cache.
  constexpr Index lines_of_an_efficient_message = 4096;
  const Index wanted =
      std::max(ceil_div(lines_of_an_efficient_message, rows_per_rank_), Index{4} * threads);
  const Index most = max_exchange_doubles / (ranks * rows_per_rank_ * line_doubles);
  round_columns_ =
      line * least_padded_round(tiles, std::max<Index>(1, std::min(wanted, most)), most);

  // With no messages to fill, a round need only outweigh its signalling and keep the threads busy.
  constexpr Index lines_worth_a_round = 2048;
  const Index shared = std::max(ceil_div(lines_worth_a_round, total_rows_),
                                std::min(Index{8} * threads, ceil_div(tiles, 8)));
  shared_round_columns_ = line * std::min(shared, tiles);
}

Range Decomposition::rows(int rank) const { return slab(rank, rows_per_rank_, total_rows_); }

Range Decomposition::columns(int rank) const {
  const Range columns = slab(rank, columns_per_rank_, total_columns_);
  return columns.size() > 0 ? columns : Range{};
}

}  // namespace wigner

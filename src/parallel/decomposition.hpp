#pragma once

#include "core/buffer.hpp"
#include "core/grid.hpp"

namespace wigner {

/// Columns of doubles that go through the k-space operators together. Floats go a line at a time
/// too.
inline constexpr Index tile_width = line_doubles;

/// Who holds what within a block. Between exchanges a rank holds a slab of k rows with all columns;
/// during one it works on a slab of columns with all of k. Late ranks may get short or empty slabs.
class Decomposition {
 public:
  /// The most k nodes for which one tile of an exchange stays under `max_exchange_doubles`.
  static constexpr Index max_rows = Index{1} << 23;
  /// No buffer of an exchange passes 1 GiB, so MPI's int counts and offsets hold.
  static constexpr Index max_exchange_doubles = Index{1} << 27;

  Decomposition() = default;
  Decomposition(Index rows, Index columns, int ranks, int threads,
                Precision precision = Precision::full);

  int ranks() const { return ranks_; }
  Range rows(int rank) const;
  /// Starts on a whole cache line.
  Range columns(int rank) const;
  Index rows_per_rank() const { return rows_per_rank_; }
  Index columns_per_rank() const { return columns_per_rank_; }
  Index total_columns() const { return total_columns_; }

  /// A transpose moves each x slab in rounds of this many columns.
  Index round_columns() const { return round_columns_; }
  Index rounds() const { return ceil_div(columns_per_rank_, round_columns_); }
  /// What one rank sends to another in a round, padding included.
  Index message_doubles() const { return rows_per_rank_ * words(round_columns_); }
  /// The 8-byte words that an even number of columns fill.
  Index words(Index columns) const { return columns * bytes_of(precision_) / 8; }
  /// The columns of a round that goes through shared memory instead.
  Index shared_round_columns() const { return shared_round_columns_; }

 private:
  int ranks_ = 0;
  Precision precision_ = Precision::full;
  Index total_rows_ = 0;
  Index total_columns_ = 0;
  Index rows_per_rank_ = 0;
  Index columns_per_rank_ = 0;
  Index round_columns_ = 0;
  Index shared_round_columns_ = 0;
};

}  // namespace wigner

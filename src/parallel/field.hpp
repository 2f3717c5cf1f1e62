#pragma once

#include "core/buffer.hpp"
#include "core/grid.hpp"

namespace wigner {

/// Some k rows of a function on phase space, over a block of x. Rows are padded to whole tiles.
class Field {
 public:
  Field(Range rows, Index columns)
      : rows_(rows), columns_(columns), pitch_(pitch_for(columns)), values_(rows.size() * pitch_) {}

  /// An odd number of cache lines, so that the entries of a column fall in different cache sets.
  static Index pitch_for(Index columns) {
    return (ceil_div(columns, line_doubles) | 1) * line_doubles;
  }

  Range rows() const { return rows_; }
  Index columns() const { return columns_; }
  Index pitch() const { return pitch_; }

  /// `k` is the global flattened index.
  double* row(Index k) { return values_.data() + (k - rows_.begin) * pitch_; }
  const double* row(Index k) const { return values_.data() + (k - rows_.begin) * pitch_; }

 private:
  Range rows_;
  Index columns_;
  Index pitch_;
  Buffer values_;
};

}  // namespace wigner

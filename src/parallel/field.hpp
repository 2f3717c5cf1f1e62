#pragma once

#include <algorithm>
#include <span>
#include <stdexcept>
#include <vector>

#include "core/buffer.hpp"
#include "core/grid.hpp"

namespace wigner {

/// Some k rows of a function on phase space, over a block of x. Rows are padded to whole tiles, and
/// `k` is always the global flattened index.
class Field {
 public:
  Field(Range rows, Index columns, Precision precision = Precision::full)
      : rows_(rows),
        columns_(columns),
        pitch_(pitch_for(columns, precision)),
        precision_(precision),
        words_(rows.size() * word_pitch()) {}

  /// An odd number of cache lines, so that the entries of a column fall in different cache sets.
  static Index pitch_for(Index columns, Precision precision) {
    return (ceil_div(columns, line_size_of(precision)) | 1) * line_size_of(precision);
  }

  Range rows() const { return rows_; }
  Index columns() const { return columns_; }
  Index pitch() const { return pitch_; }
  Precision precision() const { return precision_; }

  // A row as it is stored, for code that knows the precision or serves both.

  template <class Real = double>
  const Real* row(Index k) const {
    if (precision_ != precision_of<Real>) throw std::logic_error("a field of another precision");
    return reinterpret_cast<const Real*>(words(k));
  }
  template <class Real = double>
  Real* row(Index k) {
    return const_cast<Real*>(static_cast<const Field&>(*this).row<Real>(k));
  }
  template <class Visit>
  decltype(auto) visit_row(Index k, const Visit& visit) const {
    return with_real(precision_, [&](auto real) { return visit(row<decltype(real)>(k)); });
  }

  // A row as doubles, whatever is stored.

  /// Calls read(values).
  template <class Read>
  decltype(auto) read_row(Index k, const Read& read) const {
    if (precision_ == Precision::full) return read(std::span<const double>(row(k), columns_));
    const std::vector<double> values(row<float>(k), row<float>(k) + columns_);
    return read(std::span<const double>(values));
  }
  /// Calls write(values), which must set them all.
  template <class Write>
  void write_row(Index k, const Write& write) {
    if (precision_ == Precision::full) return write(std::span<double>(row(k), columns_));
    std::vector<double> values(columns_);
    write(std::span<double>(values));
    std::copy(values.begin(), values.end(), row<float>(k));
  }
  double at(Index k, Index column) const {
    return visit_row(k, [&](const auto* values) -> double { return values[column]; });
  }

  // A row as 8-byte words, for code that only moves it.

  Index words_for(Index count) const { return ceil_div(count * bytes_of(precision_), 8); }
  Index word_pitch() const { return words_for(pitch_); }
  double* words(Index k) { return words_.data() + (k - rows_.begin) * word_pitch(); }
  const double* words(Index k) const { return words_.data() + (k - rows_.begin) * word_pitch(); }

 private:
  Range rows_;
  Index columns_;
  Index pitch_;
  Precision precision_;
  Buffer words_;
};

}  // namespace wigner

#pragma once

#include <complex>
#include <vector>

#include "core/grid.hpp"

// BLAS and LAPACK in single precision, which is enough for a preconditioner.
namespace wigner {

/// A matrix stored by columns, of floats or of complex floats.
template <class Entry>
class SingleMatrix {
 public:
  SingleMatrix() = default;
  SingleMatrix(Index rows, Index columns)
      : rows_(rows), columns_(columns), values_(rows * columns) {}

  Index rows() const { return rows_; }
  Index columns() const { return columns_; }
  Entry* column(Index j) { return values_.data() + j * rows_; }
  const Entry* column(Index j) const { return values_.data() + j * rows_; }
  Entry& operator()(Index i, Index j) { return column(j)[i]; }
  Entry operator()(Index i, Index j) const { return column(j)[i]; }

  /// result += scale · this · factor. `factor` has `count` columns, `pitch` entries apart.
  void add_product(float scale, const Entry* factor, Index pitch, Index count, Entry* result) const;
  /// result += this · vector
  void add_product(const Entry* vector, Entry* result) const;

  /// Replaces a square matrix by its LU factors. Throws RunError if it is singular.
  void factor();
  /// With those factors, for `count` columns in place.
  void solve(Entry* sides, Index count) const;

 private:
  Index rows_ = 0;
  Index columns_ = 0;
  std::vector<Entry> values_;
  std::vector<int> pivots_;
};

}  // namespace wigner

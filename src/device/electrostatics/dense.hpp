#pragma once

#include <span>
#include <vector>

#include "core/grid.hpp"

namespace wigner {

/// A dense matrix, stored by columns as LAPACK wants it.
class Matrix {
 public:
  Matrix() = default;
  Matrix(Index rows, Index columns) : rows_(rows), columns_(columns), values_(rows * columns) {}

  Index rows() const { return rows_; }
  Index columns() const { return columns_; }
  double* column(Index j) { return values_.data() + j * rows_; }
  const double* column(Index j) const { return values_.data() + j * rows_; }
  double& operator()(Index i, Index j) { return column(j)[i]; }
  double operator()(Index i, Index j) const { return column(j)[i]; }
  std::span<double> values() { return values_; }
  std::span<const double> values() const { return values_; }

 private:
  Index rows_ = 0;
  Index columns_ = 0;
  std::vector<double> values_;
};

/// Replaces `side` by the solution of a symmetric positive definite tridiagonal system.
void solve_tridiagonal(std::vector<double> diagonal, std::vector<double> beside,
                       std::span<double> side);

}  // namespace wigner

#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "parallel/domain.hpp"

namespace wigner::test {

inline Field field_of(const Domain& domain, const PhaseFunction& function) {
  Field field = domain.make_field();
  for (Index k = domain.rows.begin; k < domain.rows.end; ++k) {
    for (Index i = 0; i < field.columns(); ++i) {
      field.row(k)[i] = function(domain.grid.x.point(i), domain.grid.k.point(k));
    }
  }
  return field;
}

/// Over the rows of `a`, on all its ranks. Infinite if a value is NaN.
inline double distance(const Domain& domain, const Field& a, const Field& b) {
  double largest = 0;
  for (Index k = a.rows().begin; k < a.rows().end; ++k) {
    for (Index i = 0; i < a.columns(); ++i) {
      const double gap = std::abs(a.row(k)[i] - b.row(k)[i]);
      largest = std::isnan(gap) ? INFINITY : std::max(largest, gap);
    }
  }
  return domain.communicator.max(largest);
}

inline double distance(const Domain& domain, const Field& a, const PhaseFunction& exact) {
  return distance(domain, a, field_of(domain, exact));
}

inline double total(const Domain& domain, const Field& field) {
  double sum = 0;
  for (Index k = field.rows().begin; k < field.rows().end; ++k) {
    for (Index i = 0; i < field.columns(); ++i) sum += field.row(k)[i];
  }
  return domain.communicator.sum(sum);
}

}  // namespace wigner::test

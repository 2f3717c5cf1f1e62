#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "parallel/domain.hpp"

namespace wigner::test {

/// Every layout that the mesh has room for on this many ranks, the k layout first.
inline std::vector<Layout> all_layouts(const Mesh& space, int ranks) {
  std::vector<Layout> layouts;
  Region counts = Region::all_of(space);
  for (Range& along : counts.along) along = {1, std::min<Index>(along.end, ranks) + 1};
  for (Index i = 0; i < counts.size(); ++i) {
    if (const Layout layout{counts.node(i)}; ranks % layout.count() == 0) layouts.push_back(layout);
  }
  return layouts;
}

inline Field field_of(const Domain& domain, const PhaseFunction& function) {
  Field field = domain.make_field();
  for (Index k = domain.rows.begin; k < domain.rows.end; ++k) {
    field.write_row(k, [&](std::span<double> row) {
      for (Index i = 0; i < field.columns(); ++i)
        row[i] = function(domain.block.point(i), domain.grid.k.point(k));
    });
  }
  return field;
}

/// Over the rows and the block of `a`, on all its ranks; `b` may have all of x. Infinite if a value
/// is NaN.
inline double distance(const Domain& domain, const Field& a, const Field& b) {
  const Region of_b =
      b.columns() == a.columns() ? Region(domain.block) : Region::all_of(domain.grid.x);
  std::vector<double> row(a.columns());
  double largest = 0;
  for (Index k = a.rows().begin; k < a.rows().end; ++k) {
    b.read_row(
        k, [&](std::span<const double> all) { pack(all.data(), of_b, domain.block, row.data()); });
    for (Index i = 0; i < a.columns(); ++i) {
      const double gap = std::abs(a.at(k, i) - row[i]);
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
    for (Index i = 0; i < field.columns(); ++i) sum += field.at(k, i);
  }
  return domain.communicator.sum(sum);
}

}  // namespace wigner::test

#pragma once

#include <algorithm>

#include "core/buffer.hpp"
#include "core/grid.hpp"

namespace wigner {

/// A block seen as planes across its slowest axis, continued without end in both directions.
template <class Real>
struct Planes {
  const Real* block;  ///< the plane of nodes.begin
  Range nodes;
  Index size;
  /// The planes before and after the nodes. Both are null on a periodic axis.
  const Real* below = nullptr;
  const Real* above = nullptr;

  bool periodic() const { return below == nullptr; }
  const Real* at(Index node) const {
    if (nodes.contains(node)) return block + (node - nodes.begin) * size;
    if (periodic()) return block + wrap(node - nodes.begin, nodes.size()) * size;
    return node < nodes.begin ? below : above;
  }
};

/// The coefficients of the cubic spline through the planes, over `spline_gain`, right for the
/// `wanted` nodes. They are kept in `storage`, which grows as needed.
template <class Real>
Planes<Real> spline_coefficients(const Planes<Real>& values, Range wanted, BufferOf<Real>& storage);

}  // namespace wigner

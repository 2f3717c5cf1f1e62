#pragma once

#include <algorithm>
#include <vector>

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
  void list(Range some, std::vector<const Real*>& pointers) const {
    if (std::ssize(pointers) < some.size()) pointers.resize(some.size());
    const Real* end = block + nodes.size() * size;
    const Real* plane = at(some.begin);
    for (Index i = 0; i < some.size(); ++i) {
      pointers[i] = periodic() ? plane : at(some.begin + i);
      if (periodic()) plane = plane + size == end ? block : plane + size;
    }
  }
};

/// The coefficients of the cubic spline through the planes, over `spline_gain`, right for the
/// `wanted` nodes. They are kept in `storage`, which grows as needed. `pointers` is scratch.
template <class Real>
Planes<Real> spline_coefficients(const Planes<Real>& values, Range wanted, BufferOf<Real>& storage,
                                 std::vector<const Real*>& pointers);

}  // namespace wigner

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
    for (Index node = some.begin; node < some.end;) {
      const Real* plane = at(node);
      // Up to an end of the axis the planes follow each other, and beyond it they stay.
      const bool stays = !periodic() && !nodes.contains(node);
      const Index stretch = stays ? (node < nodes.begin ? nodes.begin : some.end) - node
                                  : nodes.size() - (plane - block) / size;
      const Index step = stays ? 0 : size;
      for (const Index end = std::min(node + stretch, some.end); node < end; ++node, plane += step)
        pointers[node - some.begin] = plane;
    }
  }
};

/// The coefficients of the cubic spline through the planes, over `spline_gain`, right for the
/// `wanted` nodes. They are kept in `storage`, which grows as needed. `pointers` is scratch.
template <class Real>
Planes<Real> spline_coefficients(const Planes<Real>& values, Range wanted, BufferOf<Real>& storage,
                                 std::vector<const Real*>& pointers);

}  // namespace wigner

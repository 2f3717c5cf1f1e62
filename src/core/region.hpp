#pragma once

#include <algorithm>
#include <array>
#include <vector>

#include "core/grid.hpp"

namespace wigner {

/// A box of node numbers, flattened with the last axis running fastest. Past the dimension an axis
/// has the one node 0.
struct Region {
  std::array<Range, max_dimension> along{{{0, 1}, {0, 1}, {0, 1}}};

  static Region all_of(const Mesh& mesh);
  static Region none() { return {{}}; }

  Index size() const { return stride(-1); }
  Index stride(int axis) const;
  /// The node numbers of an entry.
  MultiIndex node(Index flat) const;
  Index entry(const MultiIndex& node) const;
  Region overlap(const Region& other) const;
  Region moved(const MultiIndex& by) const;
  /// With that many points for each node.
  Region refined(int dimension, Index points) const;
};

/// Calls visit(first, count) for each stretch of `part` that is contiguous in an array over
/// `whole`, in order.
template <class Visit>
void for_each_run(const Region& whole, const Region& part, const Visit& visit) {
  if (part.size() == 0) return;
  const auto& [x, y, z] = part.along;
  const Index line = whole.along[2].size();
  const Index plane = whole.along[1].size() * line;
  const Index first = (x.begin - whole.along[0].begin) * plane +
                      (y.begin - whole.along[1].begin) * line + z.begin - whole.along[2].begin;
  const Index end = first + x.size() * plane;
  if (y.size() * z.size() == plane) return visit(first, end - first);
  const Index lines = z.size() == line ? 1 : y.size();
  const Index count = z.size() == line ? y.size() * line : z.size();
  for (Index start = first; start < end; start += plane) {
    for (Index i = 0; i < lines; ++i) visit(start + i * line, count);
  }
}

/// Copies a part of an array over `whole` to consecutive places, and returns the next.
template <class Real>
Real* pack(const Real* array, const Region& whole, const Region& part, Real* packed) {
  for_each_run(whole, part, [&](Index first, Index count) {
    packed = std::copy_n(array + first, count, packed);
  });
  return packed;
}

/// The reverse of `pack`.
template <class Real>
const Real* unpack(const Real* packed, const Region& whole, const Region& part, Real* array) {
  for_each_run(whole, part, [&](Index first, Index count) {
    std::copy_n(packed, count, array + first);
    packed += count;
  });
  return packed;
}

/// The part of a mesh that some ranks hold. A column is an entry of its region.
struct Block : Region {
  Block(Mesh whole, const Region& region) : Region(region), mesh(std::move(whole)) {}
  explicit Block(const Mesh& whole) : Block(whole, all_of(whole)) {}

  int dimension() const { return mesh.dimension(); }
  Index nodes(int axis) const { return along[axis].size(); }
  bool is_cut(int axis) const { return nodes(axis) < mesh[axis].nodes(); }
  /// Whether it holds the nodes at the min (0) or the max (1) of an axis.
  bool has_face(int axis, int face) const {
    return face == 0 ? along[axis].begin == 0 : along[axis].end == mesh[axis].nodes();
  }

  Point point(Index column) const;
  std::vector<double> coordinates(int axis) const;

  Mesh mesh;
};

}  // namespace wigner

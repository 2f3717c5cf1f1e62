#include "transport/inflow.hpp"

namespace wigner {

std::vector<Index> face_columns(const Block& block, int axis, int face) {
  const Index inner = block.stride(axis);
  const Index nodes = block.nodes(axis);
  std::vector<Index> columns;
  for (Index after = 0; after < inner; ++after) {
    for (Index before = 0; before < block.size(); before += nodes * inner) {
      columns.push_back(before + face * (nodes - 1) * inner + after);
    }
  }
  return columns;
}

Inflow::Inflow(const Domain& domain, const TransportSettings& settings,
               const std::vector<Point>& velocities, const Field& initial)
    : first_row_(domain.rows.begin) {
  const Block& block = domain.block;
  for (int axis = 0; axis < block.dimension(); ++axis) {
    if (settings.boundaries[axis] != Boundary::inflow) continue;
    if (!block.has_face(axis, 0) && !block.has_face(axis, 1)) continue;
    const std::array faces{face_columns(block, axis, 0), face_columns(block, axis, 1)};
    plane_sizes_[axis] = std::ssize(faces[0]);
    planes_[axis] = Buffer(domain.rows.size() * plane_sizes_[axis]);
    for (Index k = domain.rows.begin; k < domain.rows.end; ++k) {
      const int face = velocities[k - first_row_][axis] > 0 ? 0 : 1;
      if (!block.has_face(axis, face)) continue;
      double* value = &planes_[axis][(k - first_row_) * plane_sizes_[axis]];
      const PhaseFunction& feed = settings.feeds[axis][face];
      const Point wavevector = domain.grid.k.point(k);
      for (const Index column : faces[face]) {
        *value++ = feed ? feed(block.point(column), wavevector) : initial.at(k, column);
      }
    }
  }
}

}  // namespace wigner

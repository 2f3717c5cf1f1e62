#include "transport/inflow.hpp"

namespace wigner {

std::vector<Index> face_columns(const Mesh& space, int axis, int face) {
  const Index inner = space.stride(axis);
  const Index nodes = space[axis].nodes();
  std::vector<Index> columns;
  for (Index after = 0; after < inner; ++after) {
    for (Index before = 0; before < space.size(); before += nodes * inner) {
      columns.push_back(before + face * (nodes - 1) * inner + after);
    }
  }
  return columns;
}

Inflow::Inflow(const Domain& domain, const TransportSettings& settings,
               const std::vector<Point>& velocities, const Field& initial)
    : first_row_(domain.rows.begin) {
  const Mesh& space = domain.grid.x;
  for (int axis = 0; axis < space.dimension(); ++axis) {
    if (settings.boundaries[axis] != Boundary::inflow) continue;
    const std::array faces{face_columns(space, axis, 0), face_columns(space, axis, 1)};
    plane_sizes_[axis] = std::ssize(faces[0]);
    planes_[axis] = Buffer(domain.rows.size() * plane_sizes_[axis]);
    double* value = planes_[axis].data();
    for (Index k = domain.rows.begin; k < domain.rows.end; ++k) {
      const int face = velocities[k - first_row_][axis] > 0 ? 0 : 1;
      const PhaseFunction& feed = settings.feeds[axis][face];
      const Point wavevector = domain.grid.k.point(k);
      for (const Index column : faces[face]) {
        *value++ = feed ? feed(space.point(column), wavevector) : initial.row(k)[column];
      }
    }
  }
}

}  // namespace wigner

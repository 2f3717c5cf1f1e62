#include "transport/inflow.hpp"

namespace wigner {

Inflow::Inflow(const Domain& domain, const TransportSettings& settings,
               const std::vector<Point>& velocities, const Field& initial)
    : first_row_(domain.rows.begin) {
  const Mesh& space = domain.grid.x;
  for (int axis = 0; axis < space.dimension(); ++axis) {
    if (settings.boundaries[axis] != Boundary::inflow) continue;
    const Index inner = space.stride(axis);
    const Index nodes = space[axis].nodes();
    const Index outer = space.size() / (inner * nodes);
    plane_sizes_[axis] = inner * outer;
    planes_[axis] = Buffer(domain.rows.size() * plane_sizes_[axis]);
    double* value = planes_[axis].data();
    for (Index k = domain.rows.begin; k < domain.rows.end; ++k) {
      const int face = velocities[k - first_row_][axis] > 0 ? 0 : 1;
      const PhaseFunction& feed = settings.feeds[axis][face];
      const Point wavevector = domain.grid.k.point(k);
      for (Index after = 0; after < inner; ++after) {
        for (Index before = 0; before < outer; ++before) {
          const Index column = (before * nodes + face * (nodes - 1)) * inner + after;
          *value++ = feed ? feed(space.point(column), wavevector) : initial.row(k)[column];
        }
      }
    }
  }
}

}  // namespace wigner

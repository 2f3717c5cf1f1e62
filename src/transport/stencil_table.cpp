#include "transport/stencil_table.hpp"

#include <algorithm>
#include <cmath>

namespace wigner {

StencilTable::StencilTable(const Grid& grid, const Layout& layout,
                           const TransportSettings& settings)
    : space_(grid.x),
      layout_(layout),
      kind_(settings.shift),
      lagrange_points_(settings.lagrange_points),
      top_speeds_(top_speeds(grid.k, settings.velocity)) {}

Stencil StencilTable::make_stencil(double cells, Index substeps) const {
  switch (kind_) {
    case ShiftKind::spline:
      return spline_stencil(cells);
    case ShiftKind::upwind:
      return upwind_stencil(cells, substeps);
    case ShiftKind::linear:
      return lagrange_stencil(cells, 2);
    default:
      return lagrange_stencil(cells, lagrange_points_);
  }
}

AxisStencils StencilTable::stencils(const Point& velocity, double lag) {
  AxisStencils result{};
  for (int axis = 0; axis < space_.dimension(); ++axis) {
    const double per_cell = lag / space_[axis].spacing();
    const auto substeps = static_cast<Index>(std::ceil(top_speeds_[axis] * per_cell));
    double cells = velocity[axis] * per_cell;
    // Whole turns round a ring would only lengthen the spill. Upwind steps smear as they go.
    if (layout_.blocks[axis] > 1 && space_[axis].periodic && kind_ != ShiftKind::upwind) {
      cells = std::remainder(cells, static_cast<double>(space_[axis].nodes()));
    }
    const std::pair key{cells, substeps};
    if (!stencils_.contains(key)) stencils_.emplace(key, make_stencil(cells, substeps));
    result[axis] = &stencils_.at(key);
  }
  return result;
}

Reach StencilTable::reach(const Point& velocity, std::span<const double> lags) {
  Reach widest{};
  for (const double lag : lags) {
    const AxisStencils along = stencils(velocity, lag);
    for (int axis = 0; axis < space_.dimension(); ++axis) {
      if (layout_.blocks[axis] == 1) continue;
      const Stencil& stencil = *along[axis];
      const Index tails = stencil.on_spline_coefficients() ? spline_reach : 0;
      Range& reach = widest[axis];
      reach.begin = std::min(reach.begin, 1 - stencil.first() - stencil.taps() - tails);
      reach.end = std::max(reach.end, tails - stencil.first());
    }
  }
  return widest;
}

}  // namespace wigner

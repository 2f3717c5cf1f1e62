#pragma once

#include <array>
#include <map>
#include <span>
#include <utility>

#include "parallel/layout.hpp"
#include "transport/settings.hpp"
#include "transport/spills.hpp"
#include "transport/stencil.hpp"

namespace wigner {

using AxisStencils = std::array<const Stencil*, max_dimension>;

/// The stencils of a local shift, each made once.
class StencilTable {
 public:
  StencilTable(const Grid& grid, const Layout& layout, const TransportSettings& settings);

  /// Those that carry a row at this velocity for the time `lag`.
  AxisStencils stencils(const Point& velocity, double lag);
  /// How far a sum of such shifts spreads a row along the axes that are cut.
  Reach reach(const Point& velocity, std::span<const double> lags);

 private:
  Stencil make_stencil(double cells, Index substeps) const;

  Mesh space_;
  Layout layout_;
  ShiftKind kind_;
  int lagrange_points_;
  Point top_speeds_;
  std::map<std::pair<double, Index>, Stencil> stencils_;  ///< by cells moved and substeps
};

}  // namespace wigner

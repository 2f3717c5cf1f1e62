#pragma once

#include <array>
#include <map>
#include <memory>
#include <utility>
#include <vector>

#include "parallel/domain.hpp"
#include "transport/characteristics.hpp"
#include "transport/inflow.hpp"
#include "transport/row_shifter.hpp"
#include "transport/settings.hpp"
#include "transport/stencil.hpp"

namespace wigner {

/// The local shifts: spline, Lagrange, linear and upwind. Rows are independent of each other.
class StencilShifter final : public Shifter {
 public:
  StencilShifter(const Domain& domain, const TransportSettings& settings,
                 std::vector<Point> velocities, const Field& initial);

  void combine(std::span<const TermGroup> groups, Field& target) override;

 private:
  using RowStencils = std::vector<std::array<const Stencil*, max_dimension>>;

  const RowStencils& stencils_for(double lag);
  Stencil make_stencil(double cells, Index substeps) const;

  const Domain& domain_;
  ShiftKind kind_;
  int lagrange_points_;
  std::vector<Point> velocities_;
  Point top_speeds_;
  Inflow inflow_;
  std::map<std::pair<double, Index>, Stencil> stencils_;  ///< by cells moved and substeps
  std::map<double, RowStencils> by_lag_;
  std::vector<std::unique_ptr<RowShifter>> workers_;  ///< one per thread
};

}  // namespace wigner

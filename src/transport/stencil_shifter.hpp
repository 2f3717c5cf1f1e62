#pragma once

#include <array>
#include <map>
#include <memory>
#include <vector>

#include "parallel/domain.hpp"
#include "transport/characteristics.hpp"
#include "transport/inflow.hpp"
#include "transport/row_shifter.hpp"
#include "transport/settings.hpp"
#include "transport/spills.hpp"
#include "transport/stencil_table.hpp"

namespace wigner {

/// The local shifts: spline, Lagrange, linear and upwind. Rows are independent of each other.
class StencilShifter final : public Shifter {
 public:
  StencilShifter(const Domain& domain, const TransportSettings& settings,
                 std::vector<Point> velocities, const Field& initial);

  void combine(std::span<const TermGroup> groups, Field& target) override;

 private:
  using RowStencils = std::vector<AxisStencils>;

  const RowStencils& stencils_for(double lag);
  const Spills::Plan& spill_plan(std::span<const TermGroup> groups);
  RowFaces faces_of(Index k, const Region& reached) const;

  const Domain& domain_;
  std::vector<Point> velocities_;
  Inflow inflow_;
  StencilTable table_;
  std::map<double, RowStencils> by_lag_;
  std::vector<std::unique_ptr<RowShifter>> workers_;  ///< one per thread
  Spills spills_;
  std::map<std::vector<double>, Spills::Plan> spill_plans_;  ///< by the groups' lags
};

}  // namespace wigner

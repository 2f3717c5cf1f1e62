#include "transport/stencil_shifter.hpp"

#include <cmath>

namespace wigner {

StencilShifter::StencilShifter(const Domain& domain, const TransportSettings& settings,
                               std::vector<Point> velocities, const Field& initial)
    : domain_(domain),
      kind_(settings.shift),
      lagrange_points_(settings.lagrange_points),
      velocities_(std::move(velocities)),
      top_speeds_(top_speeds(domain.grid.k, settings.velocity)) {
  domain.communicator.agree([&] { inflow_ = Inflow(domain, settings, velocities_, initial); });
  const Mesh& space = domain.grid.x;
  for (int thread = 0; thread < thread_count(); ++thread) {
    workers_.push_back(space.dimension() == 1 ? make_line_shifter(space[0])
                                              : make_block_shifter(space));
  }
}

Stencil StencilShifter::make_stencil(double cells, Index substeps) const {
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

const StencilShifter::RowStencils& StencilShifter::stencils_for(double lag) {
  const auto [entry, is_new] = by_lag_.try_emplace(lag, velocities_.size());
  if (!is_new) return entry->second;
  for (int axis = 0; axis < domain_.grid.dimension(); ++axis) {
    const double per_cell = lag / domain_.grid.x[axis].spacing();
    const auto substeps = static_cast<Index>(std::ceil(top_speeds_[axis] * per_cell));
    for (std::size_t row = 0; row < velocities_.size(); ++row) {
      const std::pair key{velocities_[row][axis] * per_cell, substeps};
      if (!stencils_.contains(key)) stencils_.emplace(key, make_stencil(key.first, substeps));
      entry->second[row][axis] = &stencils_.at(key);
    }
  }
  return entry->second;
}

void StencilShifter::combine(std::span<const TermGroup> groups, Field& target) {
  std::vector<const RowStencils*> stencils;
  for (const TermGroup& group : groups) stencils.push_back(&stencils_for(group.lag));
  std::vector<std::vector<RowShift>> shifts(workers_.size(), std::vector<RowShift>(groups.size()));

  parallel_for(domain_.rows, [&](Index k, int thread) {
    const Index row = k - domain_.rows.begin;
    RowFaces faces;
    for (int axis = 0; axis < domain_.grid.dimension(); ++axis) {
      faces[axis] = {velocities_[row][axis] > 0, inflow_.plane(axis, k)};
    }
    for (std::size_t g = 0; g < groups.size(); ++g) {
      const RowStencils& by_row = *stencils[g];
      shifts[thread][g] = {&groups[g], by_row[row]};
      // In one dimension no two rows share a stencil, and waiting for each would show.
      if (row + 2 < std::ssize(by_row)) {
        fetch_early(by_row[row + 2][0]);
        by_row[row + 1][0]->fetch_weights();
      }
    }
    workers_[thread]->combine(k, shifts[thread], faces, target.row(k));
  });
}

}  // namespace wigner

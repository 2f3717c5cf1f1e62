#include "transport/stencil_shifter.hpp"

#include <utility>

namespace wigner {

StencilShifter::StencilShifter(const Domain& domain, const TransportSettings& settings,
                               std::vector<Point> velocities, const Field& initial)
    : domain_(domain),
      velocities_(std::move(velocities)),
      table_(domain.grid, domain.layout, settings),
      spills_(domain) {
  domain.communicator.agree([&] { inflow_ = Inflow(domain, settings, velocities_, initial); });
  for (int thread = 0; thread < thread_count(); ++thread) {
    workers_.push_back(
        (domain.grid.dimension() == 1 ? make_line_shifter : make_block_shifter)(domain.block));
  }
}

const StencilShifter::RowStencils& StencilShifter::stencils_for(double lag) {
  const auto [entry, is_new] = by_lag_.try_emplace(lag);
  if (is_new) {
    for (const Point& velocity : velocities_)
      entry->second.push_back(table_.stencils(velocity, lag));
  }
  return entry->second;
}

const Spills::Plan& StencilShifter::spill_plan(std::span<const TermGroup> groups) {
  std::vector<double> lags;
  for (const TermGroup& group : groups) lags.push_back(group.lag);
  const auto [entry, is_new] = spill_plans_.try_emplace(lags);
  if (is_new) {
    std::vector<Reach> reaches;
    reaches.reserve(velocities_.size());
    for (const Point& velocity : velocities_) reaches.push_back(table_.reach(velocity, lags));
    entry->second = spills_.plan(reaches);
  }
  return entry->second;
}

RowFaces StencilShifter::faces_of(Index k, const Region& reached) const {
  const Block& block = domain_.block;
  RowFaces faces;
  for (int axis = 0; axis < block.dimension(); ++axis) {
    const bool moves_up = velocities_[k - domain_.rows.begin][axis] > 0;
    const Index first = block.along[axis].begin;
    faces[axis] = {moves_up,
                   block.has_face(axis, moves_up ? 0 : 1) ? inflow_.plane(axis, k) : nullptr,
                   block.has_face(axis, moves_up ? 1 : 0) && !block.mesh[axis].periodic,
                   {reached.along[axis].begin - first, reached.along[axis].end - first}};
  }
  return faces;
}

void StencilShifter::combine(std::span<const TermGroup> groups, Field& target) {
  std::vector<const RowStencils*> stencils;
  for (const TermGroup& group : groups) stencils.push_back(&stencils_for(group.lag));
  std::vector<std::vector<RowShift>> shifts(workers_.size(), std::vector<RowShift>(groups.size()));

  const auto shift_row = [&](Index k, const Region& reached, double* out, int thread) {
    const Index row = k - domain_.rows.begin;
    for (std::size_t g = 0; g < groups.size(); ++g) {
      const RowStencils& by_row = *stencils[g];
      shifts[thread][g] = {&groups[g], by_row[row]};
      // In one dimension no two rows share a stencil, and waiting for each would show.
      if (row + 2 < std::ssize(by_row)) {
        fetch_early(by_row[row + 2][0]);
        by_row[row + 1][0]->fetch_weights();
      }
    }
    workers_[thread]->combine(k, shifts[thread], faces_of(k, reached), out, target.row(k));
  };
  if (domain_.layout.count() > 1) return spills_.shift(spill_plan(groups), shift_row, target);
  parallel_for(domain_.rows,
               [&](Index k, int thread) { shift_row(k, domain_.block, target.row(k), thread); });
}

}  // namespace wigner

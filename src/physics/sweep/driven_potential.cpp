#include "physics/sweep/driven_potential.hpp"

#include <algorithm>

namespace wigner {
namespace {

constexpr int driven_stencil_points = 8;

}  // namespace

std::vector<LatticeAxis> driven_lattice_axes(const Grid& grid, const Block& block) {
  const Index refinement = grid.dimension() == 1 ? 4 : 2;
  std::vector<LatticeAxis> axes;
  for (int axis = 0; axis < grid.dimension(); ++axis) {
    const Index margin = coherence_reach(grid, axis) * refinement + driven_stencil_points / 2;
    axes.push_back(
        {margin, (block.nodes(axis) - 1) * refinement + 1 + 2 * margin, refinement, false});
  }
  return axes;
}

DrivenPotential::DrivenPotential(const Domain& domain, const TileLayout& layout, Potentials parts)
    : domain_(domain),
      parts_(std::move(parts)),
      axes_(driven_lattice_axes(domain.grid, domain.block)),
      lattice_(domain.block, layout, axes_,
               [](double points) { return lagrange_stencil(points, driven_stencil_points); }) {
  const Index rank = domain.team.rank();
  const Index ranks = domain.team.size();
  const Range own{axes_[0].points * rank / ranks, axes_[0].points * (rank + 1) / ranks};
  Index size = 1;
  for (int axis = 0; axis < domain.grid.dimension(); ++axis) {
    const LatticeAxis& along = axes_[axis];
    const Axis& nodes = domain.grid.x[axis];
    const Range points = axis == 0 ? own : Range{0, along.points};
    const Index first = domain.block.along[axis].begin * along.refinement - along.margin;
    own_points_.axes[axis].clear();
    for (Index i = points.begin; i < points.end; ++i) {
      const double cells = static_cast<double>(first + i) / static_cast<double>(along.refinement);
      own_points_.axes[axis].push_back(nodes.min + cells * nodes.spacing());
    }
    size *= along.points;
  }
  own_offset_ = own.begin * (size / axes_[0].points);
  values_.resize(size);
}

void DrivenPotential::update(double time) {
  std::fill(values_.begin(), values_.end(), 0.0);
  domain_.communicator.agree([&] {
    const auto own = std::span(values_).subspan(own_offset_, own_points_.size());
    for (const auto& part : parts_) part->add_to(own_points_, time, own);
  });
  domain_.team.sum(values_);
  lattice_.assign(values_);
}

}  // namespace wigner

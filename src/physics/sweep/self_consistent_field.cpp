#include "physics/sweep/self_consistent_field.hpp"

#include <algorithm>
#include <array>

#include "kernels/filters.hpp"

namespace wigner {
namespace {

constexpr int bounded_stencil_points = 6;

Index own_field_refinement(const Mesh& space) {
  return space.fully_periodic() ? FourierRefiner::refinement : 1;
}

Region on_lattice(const Mesh& space, const Region& nodes) {
  return nodes.refined(space.dimension(), own_field_refinement(space));
}

Lattice lattice_over(const Region& window, const Block& block, const TileLayout& layout) {
  const Index refinement = own_field_refinement(block.mesh);
  std::vector<LatticeAxis> axes;
  for (int axis = 0; axis < block.dimension(); ++axis) {
    const Range points = window.along[axis];
    const Axis& whole = block.mesh[axis];
    axes.push_back({block.along[axis].begin * refinement - points.begin, points.size(), refinement,
                    whole.periodic && points.size() == whole.nodes() * refinement});
  }
  return {block, layout, axes, [&](double points) {
            return refinement > 1 ? FourierRefiner::window(points)
                                  : lagrange_stencil(points, bounded_stencil_points);
          }};
}

}  // namespace

Region own_field_window(const Grid& grid, const Block& block) {
  constexpr Index half_a_stencil = 4;
  static_assert(2 * half_a_stencil > bounded_stencil_points &&
                2 * half_a_stencil * FourierRefiner::refinement > FourierRefiner::window_points);
  const Region whole = Region::all_of(grid.x);
  Region window = block;
  for (int axis = 0; axis < grid.dimension(); ++axis) {
    const Index margin = coherence_reach(grid, axis) + half_a_stencil;
    Range& nodes = window.along[axis];
    nodes = {nodes.begin - margin, nodes.end + margin};
    if (!grid.x[axis].periodic) nodes = window.overlap(whole).along[axis];
    if (nodes.size() >= grid.x[axis].nodes()) nodes = whole.along[axis];
  }
  return on_lattice(grid.x, window);
}

SelfConsistentField::SelfConsistentField(const TermContext& context)
    : domain_(context.sweep.domain()),
      slabs_(domain_.grid.x, domain_.communicator),
      solver_(make_field_solver(context.model, slabs_, context.petsc_options)),
      window_(own_field_window(domain_.grid, domain_.block)),
      lattice_(lattice_over(window_, domain_.block, context.lattice_layout)),
      to_slabs_(domain_.communicator, Region::all_of(slabs_.mesh),
                domain_.team.is_root() ? Region(domain_.block) : Region::none(), slabs_.own),
      to_windows_(domain_.communicator, on_lattice(slabs_.mesh, Region::all_of(slabs_.mesh)),
                  on_lattice(slabs_.mesh, slabs_.own),
                  domain_.team.is_root() ? window_ : Region::none()),
      block_density_(domain_.block.size()),
      slab_density_(slabs_.own.size()),
      slab_potential_(slabs_.own.size()),
      window_potential_(window_.size()) {
  if (domain_.grid.x.fully_periodic()) refiner_.emplace(slabs_);
}

void SelfConsistentField::sum_density(const Field& w) {
  constexpr Index piece = 1024;
  const double weight = domain_.grid.k_weight();
  parallel_for({0, ceil_div(w.columns(), piece)}, [&](Index part, int /*thread*/) {
    const Index first = part * piece;
    const Index count = std::min(piece, w.columns() - first);
    alignas(64) std::array<double, piece> sums{};
    w.visit_row(w.rows().begin, [&](const auto* values) {
      kernels::add_rows(values + first, w.pitch(), w.rows().size(), count, sums.data());
    });
    for (Index i = 0; i < count; ++i) block_density_[first + i] = weight * sums[i];
  });
  domain_.team.sum_on_root(block_density_);
}

void SelfConsistentField::update(const Field& w, double time) {
  const auto timing = domain_.clock.time(Phase::poisson);
  sum_density(w);
  to_slabs_.copy(block_density_, slab_density_);
  energy_ = solver_->solve(slab_density_, time, slab_potential_);
  to_windows_.copy(refiner_ ? refiner_->refine(slab_potential_) : std::span(slab_potential_),
                   window_potential_);
  domain_.team.broadcast(window_potential_);
  lattice_.assign(window_potential_);
}

std::vector<double> SelfConsistentField::potential(const Region& nodes) const {
  return redistribute(slabs_.all, Region::all_of(slabs_.mesh), slabs_.own, slab_potential_, nodes);
}

}  // namespace wigner

#include "physics/self_consistent_field.hpp"

#include <algorithm>
#include <array>

#include "kernels/filters.hpp"

namespace wigner {
namespace {

Lattice lattice_on_grid(const Mesh& space, const TileLayout& layout) {
  const bool spectral = space.fully_periodic();
  const Index refinement = spectral ? FourierRefiner::refinement : 1;
  std::vector<LatticeAxis> axes;
  for (const Axis& axis : space.axes()) {
    axes.push_back({0, axis.nodes() * refinement, refinement, axis.periodic});
  }
  return {space, layout, axes, [&](double points) {
            return spectral ? FourierRefiner::window(points) : lagrange_stencil(points, 6);
          }};
}

}  // namespace

SelfConsistentField::SelfConsistentField(const Domain& domain, const TileLayout& layout,
                                         const PoissonProblem& problem,
                                         const std::vector<std::string>& petsc_options)
    : domain_(domain),
      solver_(make_poisson_solver(domain.grid.x, problem, petsc_options, domain.communicator)),
      lattice_(lattice_on_grid(domain.grid.x, layout)),
      density_(domain.grid.x.size()),
      potential_(density_.size()) {
  if (domain.grid.x.fully_periodic()) refiner_.emplace(domain.grid.x);
}

void SelfConsistentField::sum_density(const Field& w) {
  constexpr Index piece = 1024;
  constexpr Index rows_at_once = 8;
  const double weight = domain_.grid.k_weight();
  parallel_for({0, ceil_div(w.columns(), piece)}, [&](Index part, int /*thread*/) {
    const Index first = part * piece;
    const Index count = std::min(piece, w.columns() - first);
    double* sum = density_.data() + first;
    std::fill_n(sum, count, 0.0);
    std::array<kernels::Tap, rows_at_once + 1> taps{{{sum, 1}}};
    for (Index k = w.rows().begin; k < w.rows().end; k += rows_at_once) {
      const Index rows = std::min(rows_at_once, w.rows().end - k);
      for (Index r = 0; r < rows; ++r) taps[r + 1] = {w.row(k + r) + first, weight};
      kernels::weighted_sum(std::span(taps).first(rows + 1), count, sum);
    }
  });
  domain_.communicator.sum(density_);
}

void SelfConsistentField::update(const Field& w, double time) {
  const auto timing = domain_.clock.time(Phase::poisson);
  sum_density(w);
  solver_->solve(density_, time, potential_);
  lattice_.assign(refiner_ ? refiner_->refine(potential_) : potential());
}

}  // namespace wigner

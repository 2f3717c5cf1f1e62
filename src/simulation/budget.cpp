#include "simulation/budget.hpp"

#include <algorithm>
#include <cmath>

namespace wigner {

Budget::Budget(const Solver& solver)
    : volume_(solver.domain().grid.x.cell_volume()),
      is_driven_(!select_by_time_dependence(solver.problem().potentials, true).empty()),
      has_layers_(solver.problem().absorber.any()) {
  if (!is_open()) return;
  const Domain& domain = solver.domain();
  const Problem& problem = solver.problem();
  constexpr double largest_exponent = 300;  // its square must not overflow
  for (Index local = 0; local < domain.columns.size(); ++local) {
    const Point x = domain.block.point(domain.columns.begin + local);
    const double rate = problem.absorber.rate_at(domain.grid.x, x);
    undone_.push_back(std::exp(std::min(largest_exponent, rate * problem.step)));
    if (rate > 0) layers_.push_back(local);
  }
  if (is_driven_) before_.resize(undone_.size());
}

/// ∫ n dV by the trapezoid rule, with its leading error (ṅ V̈ − n̈ V̇) Δt³/12 put back.
void Budget::add_work(const Moments& moments, std::span<const double> changing) {
  double work = 0;
  double error = 0;  // from half a step before the last node to half a step after it
  for (Index local = 0; local < std::ssize(before_); ++local) {
    Column& before = before_[local];
    const double density = moments.density(moments.columns().begin + local);
    const double dn = density * undone_[local] - before.density;
    const double dv = changing[local] - before.potential;
    if (steps_ > 0) work += (before.density + dn / 2) * dv;
    if (steps_ > 1) error += (before.density_change * dv - dn * before.potential_change) / 12;
    before = {density, changing[local], dn, dv};
  }
  // The half steps at both ends of the run take the nearest one's.
  gains_.energy += volume_ * (work + (steps_ == 2 ? 2 : 1.5) * error) - gains_.doubt / 2;
  gains_.doubt = volume_ * error;
}

void Budget::add_step(const Moments& moments, std::span<const double> steady,
                      std::span<const double> changing) {
  add_work(moments, changing);
  if (steps_++ == 0) return;
  for (const Index local : layers_) {
    const Index column = moments.columns().begin + local;
    const double undone = undone_[local];
    const double energy = moments.kinetic_energy(column) +
                          moments.density(column) * (steady[local] + changing[local]);
    gains_.energy -= volume_ * energy * (undone - 1);
    gains_.square -= volume_ * moments.square(column) * (undone * undone - 1);
  }
}

}  // namespace wigner

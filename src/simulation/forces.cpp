#include "simulation/forces.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "simulation/observables.hpp"

namespace wigner {

Forces mean_forces(Solver& solver) {
  const Problem& problem = solver.problem();
  const Domain& domain = solver.domain();
  const Moments& moments = solver.moments();
  const auto potential = [&](int axis, double offset) {
    Point shift{};
    shift[axis] = offset;
    return potential_on_columns(problem.potentials, domain, solver.time(), shift);
  };
  const std::vector<double> here = potential(0, 0);
  Forces forces;
  for (int axis = 0; axis < problem.grid.dimension(); ++axis) {
    const double reach = problem.grid.x[axis].spacing() / 2;
    const std::vector<double> ahead = potential(axis, reach);
    const std::vector<double> behind = potential(axis, -reach);
    std::array<double, 4> sums{};
    auto& [mass, square, curvature, signed_curvature] = sums;
    for (Index i = 0; i < std::ssize(here); ++i) {
      const double density = std::abs(moments.density(domain.columns.begin + i));
      const double bend = (ahead[i] - 2 * here[i] + behind[i]) / (reach * reach);
      mass += density;
      square += density * std::pow((ahead[i] - behind[i]) / (2 * reach), 2);
      curvature += density * std::abs(bend);
      signed_curvature += density * bend;
    }
    domain.communicator.sum(sums);
    if (mass == 0) return {};
    const double scale = 1 / (mass * problem.material.mass[axis]);
    forces.square += scale * square;
    forces.curvature = std::max(forces.curvature, scale * curvature);
    forces.signed_curvature = std::max(forces.signed_curvature, scale * signed_curvature);
  }
  return forces;
}

}  // namespace wigner

#include "simulation/initial_checks.hpp"

#include <fmt/format.h>

#include <array>
#include <cmath>

namespace wigner {
namespace {

/// A normalised state shows by its mass whether the grid holds it, even on a periodic axis.
void warn_unless_unit_mass(double mass, Reporter& reporter) {
  if (std::abs(mass - 1) < 1e-3) return;
  reporter.warn(
      fmt::format("the initial state has a mass of {:.4g} on this grid, not 1: it is cut off or "
                  "unresolved; widen or refine the grid",
                  mass));
}

bool lies_in_a_layer(const Problem& problem, const Point& x) {
  for (int axis = 0; axis < problem.grid.dimension(); ++axis) {
    const Axis& line = problem.grid.x[axis];
    const double inside = std::min(x[axis] - line.min, line.max - x[axis]);
    if (problem.absorber.absorbs(axis) && inside < problem.absorber.widths[axis]) return true;
  }
  return false;
}

}  // namespace

void check_initial_state(Solver& solver, Reporter& reporter) {
  const Problem& problem = solver.problem();
  const Moments& moments = solver.moments();
  std::array<double, 2> sums{};
  auto& [mass, in_layers] = sums;
  for (Index i = moments.columns().begin; i < moments.columns().end; ++i) {
    mass += moments.density(i);
    if (lies_in_a_layer(problem, problem.grid.x.point(i))) in_layers += moments.density(i);
  }
  solver.domain().communicator.sum(sums);
  if (problem.initial->is_normalised())
    warn_unless_unit_mass(mass * problem.grid.x.cell_volume(), reporter);
  if (std::abs(in_layers) > 1e-3 * std::abs(mass)) {
    reporter.warn(
        fmt::format("{:.2g} of the initial state lies in the absorbing layers, which will count it "
                    "as escaped; widen the domain, or lower absorber.width",
                    in_layers / mass));
  }
}

void foresee_initial_mass(const Problem& problem, Reporter& reporter) {
  if (const auto mass = problem.initial->mass_on(problem.grid))
    warn_unless_unit_mass(*mass, reporter);
}

}  // namespace wigner

#include "simulation/initial_checks.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "kernels/filters.hpp"
#include "parallel/whole_rows.hpp"
#include "transport/inflow.hpp"

namespace wigner {
namespace {

/// A normalised state shows by its mass whether the grid holds it, even on a periodic axis.
void warn_unless_unit_mass(const Problem& problem, double mass, Reporter& reporter) {
  if (std::abs(mass - 1) < std::max(1e-3, problem.tolerance)) return;
  reporter.warn(
      fmt::format("the initial state has a mass of {:.4g} on this grid, not 1: it is cut off or "
                  "unresolved; widen or refine the grid",
                  mass));
}

/// The shifts place what enters only to within one step's flight along the face. This is how much
/// the feed changes over that flight, as a share of the peak of w and the feed.
double sideways_feed_error(Solver& solver, int axis) {
  const Problem& problem = solver.problem();
  const Mesh& space = problem.grid.x;
  const std::array faces{face_columns(Block(space), axis, 0), face_columns(Block(space), axis, 1)};
  std::array<double, 2> largest{};
  double& change = largest[0];
  double& peak = largest[1];
  const auto inspect = [&](Index k, const double* row) {
    peak = std::max(peak, kernels::largest_magnitude(row, space.size()));
    const Point wavevector = problem.grid.k.point(k);
    const Point velocity = problem.transport.velocity(wavevector);
    const int face = velocity[axis] > 0 ? 0 : 1;
    const PhaseFunction& feed = problem.transport.feeds[axis][face];
    const auto fed = [&](Index i) { return feed ? feed(space.point(i), wavevector) : row[i]; };
    for (const Index i : faces[face]) {
      const double value = fed(i);
      peak = std::max(peak, std::abs(value));
      for (int other = 0; other < space.dimension(); ++other) {
        if (other == axis || space.unflatten(i)[other] == 0) continue;
        const double cells = std::abs(velocity[other]) * problem.step / space[other].spacing();
        change = std::max(change, cells * std::abs(value - fed(i - space.stride(other))));
      }
    }
  };
  with_whole_rows(solver.domain(), {&solver.solution()}, nullptr, [&](const auto& lent, Field*) {
    const Field& w = *lent.front();
    for (Index k = w.rows().begin; k < w.rows().end; ++k)
      w.read_row(k, [&](std::span<const double> row) { inspect(k, row.data()); });
  });
  solver.domain().communicator.max(largest);
  return peak > 0 ? change / peak : 0;
}

void check_feeds(Solver& solver, Reporter& reporter) {
  const Problem& problem = solver.problem();
  for (int axis = 0; problem.grid.dimension() > 1 && axis < problem.grid.dimension(); ++axis) {
    if (problem.transport.boundaries[axis] != Boundary::inflow) continue;
    const double error = sideways_feed_error(solver, axis);
    if (error < 1e-2) continue;
    reporter.warn(
        fmt::format("the inflow along {} varies across its face, so it errs at first order in the "
                    "step, by up to {:.2g} of its peak; shorten time.step",
                    space_names[axis], error));
  }
}

}  // namespace

void check_initial_state(Solver& solver, Reporter& reporter) {
  const Problem& problem = solver.problem();
  const Moments& moments = solver.moments();
  std::array<double, 2> sums{};
  auto& [mass, in_layers] = sums;
  for (Index i = moments.columns().begin; i < moments.columns().end; ++i) {
    mass += moments.density(i);
    if (problem.absorber.covers(problem.grid.x, solver.domain().block.point(i)))
      in_layers += moments.density(i);
  }
  solver.domain().communicator.sum(sums);
  if (problem.initial->is_normalised())
    warn_unless_unit_mass(problem, mass * problem.grid.x.cell_volume(), reporter);
  if (std::abs(in_layers) > std::max(1e-3, problem.tolerance) * std::abs(mass)) {
    reporter.warn(
        fmt::format("{:.2g} of the initial state lies in the absorbing layers, which will count it "
                    "as escaped; widen the domain, or lower absorber.width",
                    in_layers / mass));
  }
  check_feeds(solver, reporter);
}

void foresee_initial_mass(const Problem& problem, Reporter& reporter) {
  if (const auto mass = problem.initial->mass_on(problem.grid))
    warn_unless_unit_mass(problem, *mass, reporter);
}

}  // namespace wigner

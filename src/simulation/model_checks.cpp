#include "simulation/model_checks.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "simulation/forces.hpp"

namespace wigner {
namespace {

/// Whether no field line can leave the domain.
bool must_be_neutral(const PoissonProblem& poisson, const Mesh& space, double time) {
  for (int axis = 0; axis < space.dimension(); ++axis) {
    for (int side = 0; side < 2 && !space[axis].periodic; ++side) {
      const PoissonFace& face = poisson.faces[axis][side];
      Point x = space.point(space.size() / 2);
      x[axis] = side == 0 ? space[axis].min : space[axis].max;
      if (face.kind != PoissonFace::Kind::neumann || (face.value && face.value(x, time) != 0))
        return false;
    }
  }
  return true;
}

}  // namespace

void check_neutrality(Solver& solver, Reporter& reporter) {
  const Problem& problem = solver.problem();
  if (problem.poisson() == nullptr ||
      !must_be_neutral(*problem.poisson(), problem.grid.x, solver.time()))
    return;
  const Domain& domain = solver.domain();
  const Moments& moments = solver.moments();
  std::array<double, 2> sums{};
  auto& [particles, background] = sums;
  for (Index i = domain.columns.begin; i < domain.columns.end; ++i) {
    particles += moments.density(i);
    background += problem.poisson()->background(domain.block.point(i), 0);
  }
  domain.communicator.sum(sums);
  const double excess =
      std::abs(particles - background) / std::max(std::abs(particles), std::abs(background));
  if (!(excess > (problem.grid.x.fully_periodic() ? 2e-3 : 2e-2))) return;
  const auto nodes = static_cast<double>(problem.grid.x.size());
  reporter.warn(
      fmt::format(
          "the domain is not neutral: the mean density is {:.4g} and the background {:.4g}, "
          "{:.3g}% apart. With no Dirichlet face it can hold no net charge, so the run goes on as "
          "if they were equal; change poisson.background or the initial state",
          particles / nodes, background / nodes, 100 * excess),
      "neutral");
}

void check_bath(Solver& solver, Reporter& reporter) {
  const Problem& problem = solver.problem();
  if (!problem.any_term(&EquationTerm::is_classical_bath) || problem.material.temperature == 0)
    return;
  const double quantum =
      problem.material.units.hbar * std::sqrt(mean_forces(solver).signed_curvature);
  // The purity of the classical thermal state of that well.
  const double purity = quantum / (2 * problem.material.thermal_energy());
  if (purity <= 1) return;
  reporter.warn(fmt::format(
      "the bath is outside its range: its model needs k_B T above the spacing of the well's "
      "levels, {:.3g}, and has {:.3g}. It leads below the ground state, to a purity of about "
      "{:.2g}; raise "
      "physics.temperature to {:.3g} or more",
      quantum, problem.material.thermal_energy(), purity,
      quantum / problem.material.units.boltzmann));
}

void check_band(const Problem& problem, const Symptoms& symptoms, Reporter& reporter) {
  if (problem.transport.frequency || problem.any_term(&EquationTerm::is_classical)) return;
  const double error = symptoms.band_rate * problem.time_at(problem.steps);
  if (!(error > 1e-2)) return;
  reporter.warn(
      fmt::format(
          "physics.velocity is not linear in k, and flight along it is only the classical "
          "limit of that band: by the end, w may be up to {:.3g}% from the quantum answer. No "
          "step or grid mends that; give the band as physics.dispersion",
          std::round(100 * std::min(1.0, error))),
      "band");
}

}  // namespace wigner

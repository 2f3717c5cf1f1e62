#include "poisson/poisson.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <optional>

#include "poisson/finite_volume_solver.hpp"
#include "poisson/finite_volumes.hpp"
#include "poisson/spectral_solver.hpp"
#include "wigner/errors.hpp"

namespace wigner {
namespace {

/// εr, if it is the same to rounding wherever finite volumes would sample it.
std::optional<double> uniform_permittivity(const Slabs& slabs, const PoissonProblem& problem) {
  const Mesh& mesh = slabs.mesh;
  std::array extremes{-HUGE_VAL, -HUGE_VAL};  // the greatest, and minus the least
  slabs.all.agree([&] {
    for (Index node = slabs.nodes().begin; node < slabs.nodes().end; ++node) {
      for (int axis = 0; axis < mesh.dimension(); ++axis) {
        Point midway = mesh.point(node);
        midway[axis] += mesh[axis].spacing() / 2;
        const double value = permittivity_at(problem, midway);
        extremes = {std::max(extremes[0], value), std::max(extremes[1], -value)};
      }
    }
  });
  slabs.all.max(extremes);
  if (extremes[0] + extremes[1] > 1e-14 * extremes[0]) return std::nullopt;
  return extremes[0];
}

}  // namespace

std::unique_ptr<PoissonSolver> make_poisson_solver(const Slabs& slabs,
                                                   const PoissonProblem& problem,
                                                   const std::vector<std::string>& petsc_options) {
  const auto uniform =
      slabs.mesh.fully_periodic() ? uniform_permittivity(slabs, problem) : std::nullopt;
  if (!uniform) return make_finite_volume_solver(slabs, problem, petsc_options);
  if (!petsc_options.empty()) {
    throw InputError(
        fmt::format("the PETSc option {} has no effect: a periodic domain of uniform permittivity "
                    "is solved by FFT. Remove the option",
                    petsc_options.front()));
  }
  return std::make_unique<SpectralPoissonSolver>(slabs, problem, *uniform);
}

}  // namespace wigner

#include "poisson/poisson.hpp"

#include <fmt/format.h>

#include <cmath>
#include <optional>

#include "poisson/finite_volume_solver.hpp"
#include "poisson/finite_volumes.hpp"
#include "poisson/spectral_solver.hpp"
#include "wigner/errors.hpp"

namespace wigner {
namespace {

/// εr, if it is the same to rounding wherever finite volumes would sample it.
std::optional<double> uniform_permittivity(const Mesh& mesh, const PoissonProblem& problem) {
  std::optional<double> first;
  for (Index node = 0; node < mesh.size(); ++node) {
    for (int axis = 0; axis < mesh.dimension(); ++axis) {
      Point midway = mesh.point(node);
      midway[axis] += mesh[axis].spacing() / 2;
      const double value = permittivity_at(problem, midway);
      if (!first) first = value;
      if (std::abs(value - *first) > 1e-14 * value) return std::nullopt;
    }
  }
  return first;
}

}  // namespace

std::unique_ptr<PoissonSolver> make_poisson_solver(const Mesh& mesh, const PoissonProblem& problem,
                                                   const std::vector<std::string>& petsc_options,
                                                   const Communicator& communicator) {
  const auto uniform = mesh.fully_periodic() ? uniform_permittivity(mesh, problem) : std::nullopt;
  if (!uniform) return make_finite_volume_solver(mesh, problem, petsc_options, communicator);
  if (!petsc_options.empty()) {
    throw InputError(
        fmt::format("the PETSc option {} has no effect: a periodic domain of uniform permittivity "
                    "is solved by FFT. Remove the option",
                    petsc_options.front()));
  }
  return std::make_unique<SpectralPoissonSolver>(mesh, problem, *uniform);
}

}  // namespace wigner

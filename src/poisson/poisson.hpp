#pragma once

#include <array>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "core/grid.hpp"
#include "poisson/slabs.hpp"

namespace wigner {

/// The condition on one face of a bounded axis.
struct PoissonFace {
  enum class Kind { dirichlet, neumann };

  Kind kind = Kind::dirichlet;
  /// V on the face, or its derivative along the axis. Empty means zero.
  SpaceFunction value;
};

/// ∇·(εr ∇V) = (e²/ε0) (N_D − n), for the electron's potential energy V.
struct PoissonProblem {
  SpaceFunction background;    ///< N_D, sampled at the nodes at time 0
  SpaceFunction permittivity;  ///< εr, sampled midway between nodes at time 0
  double coulomb = 1;          ///< e²/ε0
  /// [axis][0: at min, 1: at max]. Periodic axes ignore theirs.
  std::array<std::array<PoissonFace, 2>, max_dimension> faces;
};

/// Density and potential are those of the rank's slab. Calls are collective on all the ranks.
class PoissonSolver {
 public:
  virtual ~PoissonSolver() = default;

  /// Returns the field's energy, ∫ εr |∇V|² dx / (2 e²/ε0). The result depends on the arguments
  /// alone, never on earlier calls, so restarts are exact. Throws RunError on every rank when the
  /// solve does not converge.
  virtual double solve(std::span<const double> density, double time,
                       std::span<double> potential) = 0;
};

/// Spectral on a fully periodic mesh with uniform permittivity; otherwise finite volumes on PETSc.
/// `petsc_options` are words of PETSc's command line, such as {"-ksp_max_it", "1"}.
std::unique_ptr<PoissonSolver> make_poisson_solver(const Slabs& slabs,
                                                   const PoissonProblem& problem,
                                                   const std::vector<std::string>& petsc_options);

}  // namespace wigner

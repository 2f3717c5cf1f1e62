#pragma once

#include <petscdmda.h>
#include <petscksp.h>

#include "poisson/finite_volumes.hpp"
#include "poisson/petsc.hpp"

namespace wigner {

/// The finite-volume matrix on a DMDA, cut into slabs along x, and the KSP that solves it.
/// All calls are collective on the team.
class LinearSystem {
 public:
  /// Throws InputError for options that PETSc rejects or never reads.
  LinearSystem(const FiniteVolumes& volumes, const std::vector<std::string>& options);

  /// Replaces the slab's right side by its solution.
  /// Throws RunError unless the solve converged.
  void solve(std::span<double> values);

 private:
  void lay_out(const Slabs& slabs);
  void assemble(const FiniteVolumes& volumes);
  void choose_solver(const Mesh& mesh);
  void check_solution();

  Communicator team_;
  PetscOptionSet options_;
  PetscHandle<DM, DMDestroy> layout_;
  PetscHandle<Mat, MatDestroy> matrix_;
  PetscHandle<Vec, VecDestroy> right_side_;
  PetscHandle<Vec, VecDestroy> solution_;
  PetscHandle<Vec, VecDestroy> residual_;
  PetscHandle<KSP, KSPDestroy> solver_;
  Range rows_;
  double matrix_norm_ = 0;
};

}  // namespace wigner

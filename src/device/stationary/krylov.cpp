#include "device/stationary/krylov.hpp"

#include <petscksp.h>

#include <exception>

#include "poisson/petsc.hpp"

namespace wigner {
namespace {

/// An exception must not cross PETSc's frames, so it waits here while the solve ends.
struct Maps {
  const LinearMap& matrix;
  const LinearMap& preconditioner;
  std::size_t size;
  double tolerance;
  std::exception_ptr failure;

  PetscErrorCode apply(const LinearMap& map, Vec from, Vec to) {
    if (failure) return VecCopy(from, to);
    const PetscScalar* in = nullptr;
    PetscScalar* out = nullptr;
    PetscCall(VecGetArrayRead(from, &in));
    PetscCall(VecGetArray(to, &out));
    try {
      map({in, size}, {out, size});
    } catch (...) {
      failure = std::current_exception();
    }
    PetscCall(VecRestoreArrayRead(from, &in));
    return VecRestoreArray(to, &out);
  }
};

PetscErrorCode multiply(Mat matrix, Vec from, Vec to) {
  Maps* maps = nullptr;
  PetscCall(MatShellGetContext(matrix, &maps));
  return maps->apply(maps->matrix, from, to);
}

PetscErrorCode precondition(PC pc, Vec from, Vec to) {
  Maps* maps = nullptr;
  PetscCall(PCShellGetContext(pc, &maps));
  return maps->apply(maps->preconditioner, from, to);
}

PetscErrorCode is_done(KSP, PetscInt, PetscReal norm, KSPConvergedReason* reason, void* context) {
  const Maps& maps = *static_cast<Maps*>(context);
  *reason = maps.failure || !(norm > maps.tolerance) ? KSP_CONVERGED_ATOL : KSP_CONVERGED_ITERATING;
  return PetscErrorCode{};
}

}  // namespace

double solve_krylov(const LinearMap& matrix, const LinearMap& preconditioner,
                    std::span<double> side, std::span<double> x, double tolerance, int iterations) {
  start_petsc();
  Maps maps{matrix, preconditioner, side.size(), tolerance};
  const auto size = static_cast<PetscInt>(side.size());
  PetscHandle<Vec, VecDestroy> right, solution;
  PetscHandle<Mat, MatDestroy> shell;
  PetscHandle<KSP, KSPDestroy> ksp;
  check_petsc(VecCreateSeqWithArray(PETSC_COMM_SELF, 1, size, side.data(), right.out()));
  check_petsc(VecCreateSeqWithArray(PETSC_COMM_SELF, 1, size, x.data(), solution.out()));
  check_petsc(MatCreateShell(PETSC_COMM_SELF, size, size, size, size, &maps, shell.out()));
  check_petsc(MatShellSetOperation(shell, MATOP_MULT, reinterpret_cast<void (*)()>(multiply)));
  check_petsc(KSPCreate(PETSC_COMM_SELF, ksp.out()));
  check_petsc(KSPSetType(ksp, KSPFGMRES));
  check_petsc(KSPGMRESSetRestart(ksp, krylov_directions));
  check_petsc(KSPSetOperators(ksp, shell, shell));
  check_petsc(KSPSetTolerances(ksp, 0, 0, PETSC_DEFAULT, iterations));
  check_petsc(KSPSetConvergenceTest(ksp, is_done, &maps, nullptr));
  PC pc = nullptr;
  check_petsc(KSPGetPC(ksp, &pc));
  check_petsc(PCSetType(pc, PCSHELL));
  check_petsc(PCShellSetContext(pc, &maps));
  check_petsc(PCShellSetApply(pc, precondition));
  const PetscErrorCode code = KSPSolve(ksp, right, solution);
  if (maps.failure) std::rethrow_exception(maps.failure);
  check_petsc(code);
  PetscReal norm = 0;
  check_petsc(KSPGetResidualNorm(ksp, &norm));
  return norm;
}

}  // namespace wigner

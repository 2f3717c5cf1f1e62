#include "poisson/linear_system.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "poisson/multigrid.hpp"
#include "wigner/errors.hpp"

namespace wigner {
namespace {

constexpr double default_tolerance = 1e-13;
constexpr PetscInt default_iterations = 500;

/// PETSc's own test, except that a first iterate is always refined once. For a direct solve that
/// is the check on its rounding, and it gives -ksp_max_it one meaning in every dimension.
PetscErrorCode converged_after_refinement(KSP solver, PetscInt iteration, PetscReal norm,
                                          KSPConvergedReason* reason, void* context) {
  const PetscErrorCode code = KSPConvergedDefault(solver, iteration, norm, reason, context);
  if (iteration == 1 && *reason > 0) *reason = KSP_CONVERGED_ITERATING;
  return code;
}

}  // namespace

LinearSystem::LinearSystem(const FiniteVolumes& volumes,
                           const std::vector<std::string>& options) try
    : team_(volumes.team()), options_(options), rows_(volumes.slabs().nodes()) {
  {
    const PetscOptionSet::Scope scope(options_);
    lay_out(volumes.slabs());
    assemble(volumes);
    choose_solver(volumes.slabs().mesh);
    // Some options are first read by a solve. With no charge it ends at once.
    if (!options.empty()) check_petsc(KSPSolve(solver_, right_side_, solution_));
  }
  options_.refuse_unused();
} catch (const RunError& error) {
  if (options.empty()) throw;
  throw InputError(fmt::format("{}. Check the PETSc options", error.what()));
}

void LinearSystem::lay_out(const Slabs& slabs) {
  const Mesh& mesh = slabs.mesh;
  // A DMDA's first axis runs fastest. Cut along its last, its order is the mesh's.
  const int dimension = mesh.dimension();
  std::array<PetscInt, max_dimension> nodes{1, 1, 1};
  std::array<PetscInt, max_dimension> ranks{1, 1, 1};
  std::array<DMBoundaryType, max_dimension> ends{};
  for (int i = 0; i < dimension; ++i) {
    const Axis& axis = mesh[dimension - 1 - i];
    nodes[i] = static_cast<PetscInt>(axis.nodes());
    ends[i] = axis.periodic && axis.nodes() > 2 ? DM_BOUNDARY_PERIODIC : DM_BOUNDARY_NONE;
  }
  ranks[dimension - 1] = team_.size();
  std::vector<PetscInt> planes(team_.size());
  for (int member = 0; member < team_.size(); ++member) {
    planes[member] = static_cast<PetscInt>(slabs.planes(member).size());
  }
  std::array<const PetscInt*, max_dimension> shares{};
  shares[dimension - 1] = planes.data();
  check_petsc(DMDACreate(team_.handle(), layout_.out()));
  check_petsc(DMSetDimension(layout_, dimension));
  check_petsc(DMDASetSizes(layout_, nodes[0], nodes[1], nodes[2]));
  check_petsc(DMDASetNumProcs(layout_, ranks[0], ranks[1], ranks[2]));
  check_petsc(DMDASetOwnershipRanges(layout_, shares[0], shares[1], shares[2]));
  check_petsc(DMDASetBoundaryType(layout_, ends[0], ends[1], ends[2]));
  check_petsc(DMDASetDof(layout_, 1));
  check_petsc(DMDASetStencilType(layout_, DMDA_STENCIL_STAR));
  check_petsc(DMDASetStencilWidth(layout_, 1));
  check_petsc(DMSetUp(layout_));
  for (auto* vector : {&right_side_, &solution_, &residual_}) {
    check_petsc(DMCreateGlobalVector(layout_, vector->out()));
  }
}

void LinearSystem::assemble(const FiniteVolumes& volumes) {
  check_petsc(DMCreateMatrix(layout_, matrix_.out()));
  for (Index row = rows_.begin; row < rows_.end; ++row) {
    for (const auto& [column, value] : volumes.matrix_row(row)) {
      check_petsc(MatSetValue(matrix_, static_cast<PetscInt>(row), static_cast<PetscInt>(column),
                              value, ADD_VALUES));
    }
  }
  check_petsc(MatAssemblyBegin(matrix_, MAT_FINAL_ASSEMBLY));
  check_petsc(MatAssemblyEnd(matrix_, MAT_FINAL_ASSEMBLY));
  check_petsc(MatSetOption(matrix_, MAT_SPD, PETSC_TRUE));
  check_petsc(MatNorm(matrix_, NORM_INFINITY, &matrix_norm_));
}

void LinearSystem::choose_solver(const Mesh& mesh) {
  check_petsc(KSPCreate(team_.handle(), solver_.out()));
  check_petsc(KSPSetOperators(solver_, matrix_, matrix_));
  check_petsc(KSPSetType(solver_, KSPCG));
  check_petsc(KSPSetTolerances(solver_, default_tolerance, PETSC_DEFAULT, PETSC_DEFAULT,
                               default_iterations));
  void* context = nullptr;
  check_petsc(KSPConvergedDefaultCreate(&context));
  check_petsc(KSPSetConvergenceTest(solver_, converged_after_refinement, context,
                                    KSPConvergedDefaultDestroy));
  PC preconditioner = nullptr;
  check_petsc(KSPGetPC(solver_, &preconditioner));
  if (mesh.dimension() == 1) {
    check_petsc(PCSetType(preconditioner, PCLU));
  } else {
    set_up_multigrid(preconditioner, mesh, rows_, team_.handle());
  }
  check_petsc(KSPSetFromOptions(solver_));
  check_petsc(KSPSetUp(solver_));
  check_petsc(KSPSetUpOnBlocks(solver_));
}

void LinearSystem::solve(std::span<double> values) {
  const PetscOptionSet::Scope scope(options_);
  PetscScalar* input = nullptr;
  check_petsc(VecGetArrayWrite(right_side_, &input));
  std::ranges::copy(values, input);
  check_petsc(VecRestoreArrayWrite(right_side_, &input));
  // The last solution would be a better guess, but a restart could not repeat it.
  check_petsc(VecSet(solution_, 0));
  check_petsc(KSPSolve(solver_, right_side_, solution_));
  check_solution();

  const PetscScalar* output = nullptr;
  check_petsc(VecGetArrayRead(solution_, &output));
  std::copy_n(output, rows_.size(), values.begin());
  check_petsc(VecRestoreArrayRead(solution_, &output));
}

/// Some solvers report success untested, so the true residual has the last word.
void LinearSystem::check_solution() {
  KSPConvergedReason reason = KSP_CONVERGED_ITERATING;
  PetscInt iterations = 0;
  PetscReal tolerance = 0;
  check_petsc(KSPGetConvergedReason(solver_, &reason));
  check_petsc(KSPGetIterationNumber(solver_, &iterations));
  check_petsc(KSPGetTolerances(solver_, &tolerance, nullptr, nullptr, nullptr));
  check_petsc(MatResidual(matrix_, right_side_, solution_, residual_));
  const auto norm = [](Vec vector) {
    PetscReal value = 0;
    check_petsc(VecNorm(vector, NORM_2, &value));
    return value;
  };
  const double residual = norm(residual_);
  const double size = matrix_norm_ * norm(solution_) + norm(right_side_);
  if (reason > 0 && residual <= 100 * std::max(tolerance, default_tolerance) * size) return;
  throw RunError(fmt::format(
      "the Poisson solve did not converge: {} after {} iteration{}, with a relative residual of "
      "{:.1e}. {}",
      reason > 0 ? "the residual is still large" : KSPConvergedReasons[reason], iterations,
      iterations == 1 ? "" : "s", residual / norm(right_side_),
      reason == KSP_DIVERGED_ITS ? "Raise -ksp_max_it; even a direct solve needs 2"
                                 : "Check the PETSc options; -ksp_monitor shows the iterations"));
}

}  // namespace wigner

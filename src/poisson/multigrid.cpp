// A DMDA coarsens only even cell counts, and all axes together. These levels suit any mesh.
#include "poisson/multigrid.hpp"

#include <algorithm>
#include <cmath>

#include "poisson/petsc.hpp"

namespace wigner {
namespace {

constexpr Index coarsest_nodes = 200;

/// Halves the finest axes alone, since a point smoother fails across stretched cells.
Mesh coarsened(const Mesh& mesh) {
  double finest = HUGE_VAL;
  for (const Axis& axis : mesh.axes()) {
    if (axis.nodes() > 1) finest = std::min(finest, axis.spacing());
  }
  std::vector<Axis> axes(mesh.axes().begin(), mesh.axes().end());
  for (Axis& axis : axes) {
    if (axis.spacing() > 1.5 * finest) continue;
    if (axis.cells == 1) axis.periodic = true;  // its two nodes merge
    axis.cells = ceil_div(axis.cells, 2);
  }
  return Mesh(axes);
}

/// Linear interpolation along each axis from the coarse nodes to one fine node.
void add_interpolation_row(Mat matrix, const Mesh& fine, const Mesh& coarse, Index row) {
  const MultiIndex index = fine.unflatten(row);
  for (int corner = 0; corner < 1 << fine.dimension(); ++corner) {
    MultiIndex source{};
    double weight = 1;
    for (int axis = 0; axis < fine.dimension(); ++axis) {
      const Index position = index[axis] * coarse[axis].cells;
      const Index cells = fine[axis].cells;
      const double fraction = static_cast<double>(position % cells) / static_cast<double>(cells);
      const int upper = (corner >> axis) & 1;
      source[axis] = (position / cells + upper) % coarse[axis].nodes();
      weight *= upper == 1 ? fraction : 1 - fraction;
    }
    if (weight == 0) continue;
    check_petsc(MatSetValue(matrix, static_cast<PetscInt>(row),
                            static_cast<PetscInt>(coarse.flatten(source)), weight, ADD_VALUES));
  }
}

}  // namespace

void set_up_multigrid(PC preconditioner, const Mesh& mesh, Range rows, MPI_Comm communicator) {
  std::vector<Mesh> levels{mesh};
  while (levels.back().size() > coarsest_nodes) levels.push_back(coarsened(levels.back()));
  std::reverse(levels.begin(), levels.end());
  const auto count = static_cast<PetscInt>(levels.size());
  check_petsc(PCSetType(preconditioner, PCMG));
  check_petsc(PCMGSetLevels(preconditioner, count, nullptr));
  check_petsc(PCMGSetGalerkin(preconditioner, PC_MG_GALERKIN_BOTH));

  const PetscInt corners = 1 << mesh.dimension();
  for (PetscInt level = count - 1; level > 0; --level) {
    const Mesh& fine = levels[level];
    const Mesh& coarse = levels[level - 1];
    PetscHandle<Mat, MatDestroy> interpolation;
    check_petsc(MatCreateAIJ(communicator, static_cast<PetscInt>(rows.size()), PETSC_DECIDE,
                             PETSC_DETERMINE, static_cast<PetscInt>(coarse.size()), corners,
                             nullptr, corners, nullptr, interpolation.out()));
    for (Index row = rows.begin; row < rows.end; ++row) {
      add_interpolation_row(interpolation, fine, coarse, row);
    }
    check_petsc(MatAssemblyBegin(interpolation, MAT_FINAL_ASSEMBLY));
    check_petsc(MatAssemblyEnd(interpolation, MAT_FINAL_ASSEMBLY));
    check_petsc(PCMGSetInterpolation(preconditioner, level, interpolation));
    PetscInt begin = 0;
    PetscInt end = 0;
    check_petsc(MatGetOwnershipRangeColumn(interpolation, &begin, &end));
    rows = {begin, end};
  }
}

}  // namespace wigner

#pragma once

#include <petscksp.h>

#include "core/grid.hpp"

namespace wigner {

/// Makes the preconditioner a geometric multigrid cycle with Galerkin coarse operators, for a
/// matrix whose rows are in the mesh's order. This rank owns `rows`.
void set_up_multigrid(PC preconditioner, const Mesh& mesh, Range rows, MPI_Comm communicator);

}  // namespace wigner

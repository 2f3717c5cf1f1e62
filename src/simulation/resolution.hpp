#pragma once

#include "simulation/reporter.hpp"
#include "stepping/solver.hpp"

namespace wigner {

/// Warns where w reaches the edge of the grid, or varies too fast for it. It costs about one step,
/// and is stricter at step 0. Collective.
void check_resolution(Solver& solver, Reporter& reporter);

}  // namespace wigner

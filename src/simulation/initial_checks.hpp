#pragma once

#include "simulation/reporter.hpp"
#include "stepping/solver.hpp"

namespace wigner {

/// Warns of an initial state that the grid does not hold whole, or that starts inside an absorbing
/// layer, and of an inflow that the step is too long for. Collective.
void check_initial_state(Solver& solver, Reporter& reporter);

/// The first of those warnings with no field at hand, for states that have a closed form.
void foresee_initial_mass(const Problem& problem, Reporter& reporter);

}  // namespace wigner

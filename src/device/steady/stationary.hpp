#pragma once

#include "device/steady/slope.hpp"
#include "parallel/communicator.hpp"

namespace wigner {

/// The steady w, one column for each x node, whole on every rank. Collective.
///
/// The equation is an ODE in x with half of w given at each end. Hermite–Simpson collocation
/// on pairs of cells makes it block bidiagonal; it is of fourth order and keeps j(x) constant to
/// rounding. The blocks are eliminated from both contacts towards the middle, on two ranks where
/// there are two, with the same result on any number.
Matrix solve_stationary(const StationaryProblem& problem, const Communicator& communicator);

/// The bytes that solve_stationary holds, summed over ranks.
double stationary_bytes(const Axis& x, const Axis& k);

}  // namespace wigner

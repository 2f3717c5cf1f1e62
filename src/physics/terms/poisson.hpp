#pragma once

#include "physics/model/term.hpp"

namespace wigner {

/// The potential of the particles' own charge. Its faces do work on them unless `is_isolated`.
EquationTerm poisson_term(const PoissonProblem& problem, bool is_isolated = false);

}  // namespace wigner

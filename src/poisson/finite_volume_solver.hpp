#pragma once

#include "poisson/poisson.hpp"

namespace wigner {

std::unique_ptr<PoissonSolver> make_finite_volume_solver(const Slabs& slabs,
                                                         const PoissonProblem& problem,
                                                         const std::vector<std::string>& options);

}  // namespace wigner

#pragma once

#include "poisson/poisson.hpp"

namespace wigner {

/// How many of the ranks share a finite-volume solve. The rest only receive its result.
int poisson_team_size(const Mesh& mesh, int ranks);

std::unique_ptr<PoissonSolver> make_finite_volume_solver(const Mesh& mesh,
                                                         const PoissonProblem& problem,
                                                         const std::vector<std::string>& options,
                                                         const Communicator& communicator);

}  // namespace wigner

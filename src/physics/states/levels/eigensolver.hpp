#pragma once

#include <functional>

#include "physics/states/levels/hamiltonian.hpp"

namespace wigner {

/// The lowest levels of a Hamiltonian, ascending. The last few are rough.
struct Levels {
  std::vector<double> energies;
  Waves waves;
  bool has_converged = false;
};

/// How much an error matters in the level that lies this far above the lowest, from 0 to 1.
using Importance = std::function<double(double excitation)>;

/// The most levels that may be sought on a box of this many points.
Index most_levels(Index points);

/// Finds at least `count` levels, starting from those that it is given. A small matrix goes to
/// LAPACK whole, and a large one by Chebyshev-filtered subspace iteration.
void find_levels(Hamiltonian& hamiltonian, Index count, const Importance& importance,
                 Levels& levels);

}  // namespace wigner

#pragma once

#include "physics/model/term.hpp"

namespace wigner {

/// A potential that follows the density. All such terms of a model share one self-consistent
/// field. Its solver holds this many arrays of a slab's size.
EquationTerm mean_field_term(const std::string& name, MakeFieldSolver solver,
                             double slab_arrays = 1);

/// ½ ∫ n V dx, from each rank's slab. Collective.
double pair_energy(const Slabs& slabs, std::span<const double> density,
                   std::span<const double> potential);

}  // namespace wigner

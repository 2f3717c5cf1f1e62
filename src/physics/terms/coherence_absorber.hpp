#pragma once

#include "physics/model/term.hpp"

namespace wigner {

/// Removes coherences before the periodic k grid wraps them round, at `rate` times the shape,
/// summed over the axes. It leaves small η, and so the density and the energy, alone.
EquationTerm coherence_absorber_term(double rate, const Mesh& waves);

/// max(0, 2|η|/η_max − 1)²
double coherence_absorber_shape(double eta, const Axis& k);

}  // namespace wigner

#pragma once

#include "simulation/reporter.hpp"
#include "simulation/resolution.hpp"

namespace wigner {

// Each warns of a deck whose equation is not the one that its user is likely to mean. Collective.

/// Poisson's equation with no face at a given potential drops the net charge.
void check_neutrality(Solver& solver, Reporter& reporter);

/// A bath that is classical in its noise cannot be colder than the well's ground state.
void check_bath(Solver& solver, Reporter& reporter);

/// Flight along a nonlinear v(k) is only the classical limit of a band.
void check_band(const Problem& problem, const Symptoms& symptoms, Reporter& reporter);

}  // namespace wigner

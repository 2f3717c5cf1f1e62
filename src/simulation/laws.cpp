#include "simulation/laws.hpp"

#include <algorithm>

namespace wigner {

Laws laws_of(const Problem& problem) {
  if (problem.has_inflow()) return {};
  Invariants kept;
  bool is_quantum = true;
  for (const EquationTerm& term : problem.terms) {
    kept &= term.invariants;
    // A flow that keeps ∫w² but not the states is a classical one, and knows no least spread.
    is_quantum = is_quantum && (term.invariants.physical || !term.invariants.purity);
  }
  // The budget cannot tell how much of a mean field's energy a layer takes.
  const bool loses_count = problem.any_term(&EquationTerm::is_mean_field) && problem.absorber.any();
  // One period of an endless gas is no whole state.
  const bool is_endless =
      std::ranges::count(problem.transport.boundaries, Boundary::periodic) > 0 &&
      !problem.initial->is_normalised();
  return {.is_unfed = true,
          .keeps_mass = kept.mass,
          .keeps_energy = kept.energy && !loses_count,
          .keeps_square = kept.purity,
          .bounds_square = kept.bounded_square,
          .bounds_purity = is_quantum && !is_endless};
}

}  // namespace wigner

#include "simulation/laws.hpp"

namespace wigner {

Laws laws_of(const Problem& problem) {
  if (problem.has_inflow()) return {};
  Invariants kept;
  for (const EquationTerm& term : problem.terms) kept &= term.invariants;
  const bool is_ring = problem.grid.x.fully_periodic();
  const bool has_mean_field = problem.any_term(&EquationTerm::is_mean_field);
  return {.keeps_mass = kept.mass,
          .keeps_energy = kept.energy && (!has_mean_field || (is_ring && !problem.absorber.any())),
          .keeps_square = kept.purity,
          .bounds_square = kept.bounded_square,
          .bounds_purity = true};
}

}  // namespace wigner

#include "physics/model/model.hpp"

namespace wigner {

Invariants& Invariants::operator&=(const Invariants& other) {
  return *this = {mass && other.mass, energy && other.energy, purity && other.purity,
                  bounded_square && other.bounded_square, physical && other.physical};
}

Memory& Memory::operator+=(const Memory& other) {
  return *this = {fields + other.fields, tables + other.tables, tiles + other.tiles,
                  profiles + other.profiles, doubles + other.doubles};
}

bool Model::has_inflow() const {
  const auto& boundaries = transport.boundaries;
  return std::find(boundaries.begin(), boundaries.end(), Boundary::inflow) != boundaries.end();
}

const PoissonProblem* Model::poisson() const {
  for (const EquationTerm& term : terms) {
    if (term.poisson) return term.poisson.get();
  }
  return nullptr;
}

Invariants Model::interior_invariants() const {
  Invariants kept{.energy = select_by_time_dependence(potentials, true).empty()};
  for (const EquationTerm& term : terms) kept &= term.invariants;
  return kept;
}

Invariants Model::invariants() const {
  if (has_inflow()) return {false, false, false, false, false};
  Invariants kept = interior_invariants();
  if (absorber.any()) kept &= {.energy = false, .purity = false};
  return kept;
}

}  // namespace wigner

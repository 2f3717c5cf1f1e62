#pragma once

#include <algorithm>
#include <memory>
#include <vector>

#include "physics/model/initial_state.hpp"
#include "physics/model/material.hpp"
#include "physics/model/potential.hpp"
#include "physics/model/term.hpp"
#include "transport/absorbing_layer.hpp"
#include "transport/settings.hpp"

namespace wigner {

/// An equation on a grid, with its boundaries and its initial state.
struct Model {
  Grid grid;
  Material material;
  TransportSettings transport;
  AbsorberSettings absorber;
  std::shared_ptr<const InitialState> initial;
  Potentials potentials;
  std::vector<EquationTerm> terms;

  /// Whether some term has this property, such as &EquationTerm::is_mean_field.
  bool any_term(bool EquationTerm::*property) const {
    return std::any_of(terms.begin(), terms.end(), std::mem_fn(property));
  }
  bool has_inflow() const;
  bool has_field_solver() const;
  /// What a Poisson solver is asked, or null.
  const PoissonProblem* poisson() const;

  /// What the potentials and terms keep, so long as nothing crosses a face or meets a layer.
  Invariants interior_invariants() const;
  /// The same with inflow and absorbing layers. The mass includes what the layers have counted.
  Invariants invariants() const;
};

/// The sum of the terms' field solvers, of which there must be one at least. Collective.
std::unique_ptr<FieldSolver> make_field_solver(const Model& model, const Slabs& slabs,
                                               const std::vector<std::string>& petsc_options);

}  // namespace wigner

#pragma once

#include <functional>
#include <memory>
#include <string>

#include "core/region.hpp"
#include "poisson/poisson.hpp"

namespace wigner {

struct Model;
struct Operators;
struct TermContext;

/// What the exact solution keeps.
struct Invariants {
  bool mass = true;
  bool energy = true;
  bool purity = true;
  bool bounded_square = true;  ///< the integral of w² cannot grow
  bool physical = true;        ///< a density matrix stays one, with a purity of at most 1

  Invariants& operator&=(const Invariants& other);
};

/// Bounds on the eigenvalues λ of an operator, which limit an explicit step.
struct Stiffness {
  double damping = 0;      ///< the largest −Re λ
  double oscillation = 0;  ///< the largest |Im λ|
};

/// What a rank holds for some part of a problem, as counts of arrays of each size.
struct Memory {
  double fields = 0;    ///< its k slab, in the precision of the run
  double tables = 0;    ///< its x slab, with all of k, likewise
  double tiles = 0;     ///< a tile for each thread
  double profiles = 0;  ///< a function of x
  double doubles = 0;

  Memory& operator+=(const Memory& other);
};

/// A model on some ranks, and the largest block among them.
struct Placement {
  const Model& model;
  const Block& block;
  int ranks;
};

/// Turns the density on slabs into a potential and its energy, as a solver of Poisson's does.
using FieldSolver = PoissonSolver;
/// The slabs outlive what it makes. Collective.
using MakeFieldSolver = std::function<std::unique_ptr<FieldSolver>(
    const Slabs& slabs, const std::vector<std::string>& petsc_options)>;

/// A part of the equation other than free flight in a given potential, as it describes itself.
struct EquationTerm {
  /// As messages call it: "… cannot go with <name>".
  std::string name;
  Invariants invariants;
  Stiffness stiffness;
  /// Empty for none. It is asked once the model is whole.
  std::function<Memory(const Placement&)> memory;
  /// Adds what it does in a step to the operators. Collective. Empty if it only shapes the model.
  std::function<void(const TermContext&, Operators&)> build;
  /// A line for the description of a run, or nothing.
  std::string summary;

  /// Whether a splitting keeps its fourth order by correcting the given potential alone.
  bool suits_gradient_correction = false;
  /// Whether it adds a potential that follows the density, and so an energy and a stiffness that
  /// only the run can find.
  bool is_mean_field = false;
  /// Whether it removes the coherences beyond η_max/2, where the initial state should have none.
  bool absorbs_far_coherences = false;
  /// Whether it leads to a classical thermal state, which holds only above the spacing of levels.
  bool is_classical_bath = false;
  /// Whether the initial w goes on acting through it.
  bool reads_initial_state = false;
  /// Whether it turns δV into η·∇V.
  bool is_classical = false;
  /// Whether free flight under it is other than a straight line at ħk/m.
  bool bends_flight = false;
  /// How its mean field follows from the density, if it does so on slabs.
  MakeFieldSolver field_solver;
  /// The problem that it hands to a Poisson solver, if any.
  std::shared_ptr<const PoissonProblem> poisson;
};

}  // namespace wigner

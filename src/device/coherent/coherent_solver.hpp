#pragma once

#include <functional>
#include <vector>

#include "device/coherent/profile.hpp"
#include "device/stack/stack.hpp"

namespace wigner {

struct CoherentSettings {
  bool self_consistent = false;
  /// In fs: how soon a contact refills the states that its lead traps, such as those of an
  /// accumulation layer. 0 leaves the leads ballistic. It plays no part under a linear drop.
  double lead_tau = 0;
  /// The mesh is refined, twice at most, until the error is within this share of the current.
  double tolerance = 5e-3;
  /// Called at each iteration with the largest change of the bands in eV. It may throw to give up.
  std::function<void(double residual)> poll = [](double) {};
};

/// A device at one bias.
struct CoherentState {
  double bias = 0;
  /// Unevenly spaced, with a node on every face. Beyond its ends the bands are flat.
  std::vector<double> x;
  std::vector<double> electrostatic;
  std::vector<double> density;  ///< 1/nm³; empty under a linear drop until `with_density`
  double current = 0;           ///< A/cm²
  double error = 0;             ///< of the current
  bool converged = true;

  /// Linear between the nodes, and constant beyond them.
  double electrostatic_at(double position) const;
};

/// Electrons in the scattering states of a stack, with no collisions between its barriers.
/// Each rank works alone.
class CoherentSolver {
 public:
  CoherentSolver(Stack stack, CoherentSettings settings)
      : stack_(std::move(stack)), settings_(std::move(settings)) {}

  /// With `last`, of which only the bias and the bands count, it stays on that branch while it can.
  CoherentState solve(double bias, const CoherentState* last = nullptr) const;
  /// The same without the current and its error, at about half the cost: a guess for other solvers.
  CoherentState solve_bands(double bias, const CoherentState* last = nullptr) const;
  /// The state on a mesh that reaches into the contacts and is fit to draw, with its density.
  CoherentState with_density(const CoherentState& state) const;

  /// For find_spectrum and coherent_density. The state must be one of this solver's.
  BandProfile profile(const CoherentState& state) const;

 private:
  std::vector<double> mesh(double bias, std::array<double, 2> span, int level) const;
  CoherentState linear_drop(double bias, int level) const;
  CoherentState remeshed(const CoherentState& state, std::array<double, 2> span, int level) const;
  std::vector<double> poisson_step(CoherentState& state, int level) const;
  void iterate(CoherentState& state, int level) const;
  void add_current(CoherentState& state) const;

  Stack stack_;
  CoherentSettings settings_;
};

}  // namespace wigner

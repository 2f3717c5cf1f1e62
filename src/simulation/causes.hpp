#pragma once

#include <string>

#include "simulation/forces.hpp"
#include "simulation/resolution.hpp"

namespace wigner {

/// What the checks of a run have seen so far.
struct Evidence {
  Symptoms worst;
  Forces forces;  ///< the largest
  Point faded{};  ///< the share of ∫w² that the shifts along each axis have taken
  /// The rates at which ∫w² fell, and at which the shifts should have lowered it, at the checks.
  double measured_loss = 0;
  double expected_loss = 0;
  bool has_sharp_edge = false;
  Index step = -1;

  /// `loss` is the share of ∫w² that the last step took. Collective.
  void add(Solver& solver, const Symptoms& now, double loss);

 private:
  Point fading_{};
};

// Each returns a sentence with the likely cause, and the key to change.

/// `change` is relative, and negative for a loss.
std::string cause_of_square_change(const Problem& problem, const Evidence& evidence, double change);
/// The energies are per particle, and `top` is the largest kinetic one on the grid.
std::string cause_of_energy_error(const Problem& problem, const Evidence& evidence, double error,
                                  double kinetic, double top);
std::string cause_of_fading(const Problem& problem, const Evidence& evidence);

}  // namespace wigner

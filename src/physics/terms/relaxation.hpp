#pragma once

#include <algorithm>
#include <functional>
#include <memory>

#include "physics/model/reading.hpp"

namespace wigner {

struct CollisionSettings {
  enum class Equilibrium { initial, maxwellian, fermi_dirac };

  double tau = 0;
  Equilibrium equilibrium = Equilibrium::initial;
  double chemical_potential = 0;
  bool simpson = false;  ///< Simpson's rule for the density, in place of the plain sum
  /// The share of 1/τ that acts at x. Empty means all of it.
  std::function<double(const Point& x)> share;
  /// A state that takes the initial one's place as the equilibrium.
  std::shared_ptr<const InitialState> reference;
};

/// A density below this is too near underflow to divide by.
inline constexpr double least_density = 1e-280;

/// Whether a profile in k can be divided by its sum, given the sum of its magnitudes too. Not if
/// the sum has underflowed, or is all that is left of large values of both signs.
inline bool is_usable_density(double sum, double magnitude) {
  return sum > std::max(1e-2 * magnitude, least_density);
}

CollisionSettings read_relaxation(const Deck& deck);
EquationTerm relaxation_term(const CollisionSettings& settings);

}  // namespace wigner

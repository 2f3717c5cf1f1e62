#pragma once

#include <cmath>
#include <span>
#include <vector>

#include "core/grid.hpp"
#include "device/stack/stack.hpp"

namespace wigner {

/// Poisson's equation on a stack with a guess of how the electrons screen a change of V. It has the
/// finite volumes of the general Poisson solver, and V is held at both ends.
class ScreenedPoisson {
 public:
  /// Electrons screen as if their screening energy were at most `energy_cap`, in eV.
  ScreenedPoisson(const Stack& stack, const Axis& x, double energy_cap = HUGE_VAL);

  /// The change of V that would satisfy Poisson's equation if each node's electrons responded as
  /// a uniform gas does. It vanishes exactly where V already does so. Changes beyond k_B T, for
  /// which that guess is poor, are shortened.
  std::vector<double> correction(std::span<const double> potential,
                                 std::span<const double> density) const;

  /// The Thomas–Fermi potential, with the Fermi level falling across the active region.
  std::vector<double> semiclassical(double bias) const;

 private:
  double screening_energy(double density) const;

  const Stack& stack_;
  Axis x_;
  double energy_cap_;
  std::vector<double> donors_;
  std::vector<double> permittivities_;  ///< of each cell
};

}  // namespace wigner

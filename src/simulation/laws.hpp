#pragma once

#include "stepping/problem.hpp"

namespace wigner {

/// What a problem's exact solution obeys, once the absorbing layers' share and the work of a
/// changing potential are counted: what its terms declare, less what its boundaries break.
struct Laws {
  bool is_unfed = false;  ///< nothing flows in. Otherwise none of the rest holds
  bool keeps_mass = false;
  bool keeps_energy = false;
  bool keeps_square = false;   ///< ∫w²
  bool bounds_square = false;  ///< it cannot grow
  bool bounds_purity = false;  ///< by 1
};

Laws laws_of(const Problem& problem);

}  // namespace wigner

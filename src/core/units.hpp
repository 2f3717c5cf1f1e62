#pragma once

namespace wigner {

/// The constants of a unit system. The defaults are `nano`: nm, fs, eV and K.
struct Units {
  bool scaled = false;
  double hbar = 0.658211899;
  double electron_mass = 5.68562966;
  double boltzmann = 8.61734279e-5;
  double coulomb = 18.0951;  ///< e²/ε0

  static constexpr Units scaled_with(double hbar) { return {true, hbar, 1, 1, 1}; }
};

}  // namespace wigner

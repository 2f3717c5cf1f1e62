#pragma once

#include <array>
#include <string_view>

namespace wigner {

/// The constants of a unit system. The defaults are `nano`: nm, fs, eV and K.
struct Units {
  bool scaled = false;
  double hbar = 0.658211899;
  double electron_mass = 5.68562966;
  double boltzmann = 8.61734279e-5;
  double coulomb = 18.0951;  ///< e²/ε0
  double tesla = 1e-3;       ///< e·B for physics.magnetic_field = 1
};

struct UnitSystem {
  std::string_view name;
  Units units;  ///< in scaled units the deck gives ħ
};

/// The first is the default.
inline constexpr std::array unit_systems{UnitSystem{"nano", {}},
                                         UnitSystem{"scaled", {true, 1, 1, 1, 1, 1}}};

}  // namespace wigner

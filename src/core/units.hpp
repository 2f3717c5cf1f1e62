#pragma once

#include <array>
#include <numbers>
#include <string>
#include <string_view>

namespace wigner {

// CODATA 2018.
inline constexpr double bohr_in_nm = 0.0529177210903;
inline constexpr double hartree_in_ev = 27.211386245988;
inline constexpr double elementary_charge = 1.602176634e-19;

/// The constants of a unit system. The defaults are `nano`: nm, fs, eV and K.
struct Units {
  bool scaled = false;
  double hbar = 0.658211899;
  double electron_mass = 5.68562966;
  double boltzmann = 8.61734279e-5;
  double coulomb = 18.0951;  ///< e²/ε0
  double tesla = 1e-3;       ///< e·B for physics.magnetic_field = 1

  // As the output and the tables name them.
  std::string_view length = "nm";
  std::string_view time = "fs";
  std::string_view energy = "eV";
  double length_in_nm = 1;
  double energy_in_ev = 1;
  /// A physics.mass below this is in the system's own unit, and not in electron masses.
  double plain_masses_below = 0;

  double mass_of(double given) const {
    return given < plain_masses_below ? given : given * electron_mass;
  }

  /// "1", "nm", "1/nm", "nm^-3".
  std::string length_to(int power) const {
    if (scaled || power == 0) return "1";
    std::string name(length);
    if (power == 1) return name;
    return power == -1 ? "1/" + name : name + "^" + std::to_string(power);
  }
};

struct UnitSystem {
  std::string_view name;
  Units units;  ///< in scaled units the deck gives ħ
};

inline constexpr Units scaled_units{true, 1, 1, 1, 1, 1, "1", "1", "1"};

/// Hartree's, with temperatures in K and fields in tesla.
inline constexpr Units atomic_units{.hbar = 1,
                                    .electron_mass = 1,
                                    .boltzmann = 3.1668115634556e-6,
                                    .coulomb = 4 * std::numbers::pi,
                                    .tesla = 1 / 2.35051756758e5,
                                    .length = "bohr",
                                    .time = "atu",
                                    .energy = "hartree",
                                    .length_in_nm = bohr_in_nm,
                                    .energy_in_ev = hartree_in_ev};

/// No particle is as light as 1e-9 electron masses, or as heavy as 1e-9 kg.
inline constexpr Units si_units{.hbar = 1.054571817646e-34,
                                .electron_mass = 9.1093837015e-31,
                                .boltzmann = 1.380649e-23,
                                .coulomb = elementary_charge * elementary_charge / 8.8541878128e-12,
                                .tesla = elementary_charge,
                                .length = "m",
                                .time = "s",
                                .energy = "J",
                                .length_in_nm = 1e9,
                                .energy_in_ev = 1 / elementary_charge,
                                .plain_masses_below = 1e-9};

/// The first is the default.
inline constexpr std::array unit_systems{UnitSystem{"nano", {}}, UnitSystem{"scaled", scaled_units},
                                         UnitSystem{"atomic", atomic_units},
                                         UnitSystem{"si", si_units}};

}  // namespace wigner

#pragma once

#include "physics/model/material.hpp"

namespace wigner {

/// Devices are in `nano` units throughout.
inline constexpr Units device_units;
/// One donor per cm³, in 1/nm³.
inline constexpr double per_cm3 = 1e-21;
/// One charge per cm², in 1/nm².
inline constexpr double per_cm2 = 1e-14;
/// A mobility of 1 cm²/(V s), in nm²/(V fs).
inline constexpr double cm2_per_volt_second = 0.1;
/// One electron per nm² and fs, in A/cm².
inline constexpr double amperes_per_cm2 = 1.602176634e-19 * 1e15 * 1e14;

/// Electrons of one parabolic band in thermal equilibrium. Levels count from the band edge.
class ElectronGas {
 public:
  ElectronGas() = default;
  /// The mass is in working units.
  ElectronGas(double mass, double temperature)
      : material_{device_units, {mass, mass, mass}, temperature} {}

  const Material& material() const { return material_; }
  double mass() const { return material_.mass[0]; }
  double temperature() const { return material_.temperature; }
  double thermal_energy() const { return material_.thermal_energy(); }
  double velocity(double k) const { return device_units.hbar * k / mass(); }
  double wavevector(double energy) const;

  /// w(k): the Fermi–Dirac distribution, summed over spin and the two transverse directions.
  double supply(double k, double fermi_level) const;
  double density(double fermi_level) const;
  /// About n / (dn/dμ): k_B T in a thin gas, and 2/3 of the Fermi energy in a dense one.
  double screening_energy(double density) const;
  double typical_speed(double density) const {
    return velocity(wavevector(screening_energy(density)));
  }

 private:
  Material material_;
};

/// The semiconductor at one point, in working units. Energies count from its band edge.
struct Medium {
  double band_offset = 0;
  /// Donors less acceptors, and the polarisation charge of a grade.
  double doping = 0;
  double permittivity = 12.9;
  /// At the band edge.
  double mass = 0;
  /// 1/E_g of Kane's two-band rule; 0 in a parabolic band.
  double nonparabolicity = 0;
  /// 0 if none is given. The relaxation time is mobility × mass.
  double mobility = 0;

  /// Two bands know no better than to let the mass vanish at the valence band. It stops short.
  static constexpr double least_mass_share = 0.1;

  /// Kane's m(E) = m (1 + E/E_g), for which ħ²k² = 2 m(E) E.
  double mass_at(double energy) const {
    const double share = 1 + nonparabolicity * energy;
    return mass * (share > least_mass_share ? share : least_mass_share);
  }
  /// The E of a wave with this k².
  double kinetic_energy(double k_squared) const;

  /// Of the bulk in equilibrium.
  double density(double fermi_level, double temperature) const;
  /// The level at which the bulk is neutral. The doping must be positive, as for the next two.
  double neutral_level(double temperature) const;
  /// The parabolic gas that has the same density at that level.
  ElectronGas neutral_gas(double temperature) const;
  double screening_length(double temperature) const;
};

}  // namespace wigner

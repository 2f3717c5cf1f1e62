#pragma once

#include <algorithm>
#include <array>
#include <vector>

#include "physics/material.hpp"

namespace wigner {

/// Devices are in `nano` units throughout.
inline constexpr Units device_units;
/// One donor per cm³, in 1/nm³.
inline constexpr double per_cm3 = 1e-21;
/// One electron per nm² and fs, in A/cm².
inline constexpr double amperes_per_cm2 = 1.602176634e-19 * 1e15 * 1e14;

struct Layer {
  double thickness = 0;
  double band_offset = 0;
  double doping = 0;  ///< 1/nm³
  double permittivity = 12.9;
};

/// Electrons of one parabolic band in thermal equilibrium. Levels count from the band edge.
class ElectronGas {
 public:
  ElectronGas() = default;
  /// The mass is in working units.
  ElectronGas(double mass, double temperature)
      : material_{device_units, {mass, mass, mass}, temperature} {}

  const Material& material() const { return material_; }
  double mass() const { return material_.mass[0]; }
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

/// Where the band edge jumps, and by how much from left to right.
struct BandStep {
  double position = 0;
  double height = 0;
};

/// Layers from x = 0 rightwards. The two outer ones are the contacts, and go on for ever.
class Stack {
 public:
  Stack(std::vector<Layer> layers, const ElectronGas& gas);

  const std::vector<Layer>& layers() const { return layers_; }
  const ElectronGas& gas() const { return gas_; }
  /// Side 0 is the left, side 1 the right.
  const Layer& contact(int side) const { return side == 0 ? layers_.front() : layers_.back(); }
  /// Above the band edge of that contact.
  double fermi_level(int side) const { return fermi_levels_[side]; }
  double lighter_doping() const { return std::min(contact(0).doping, contact(1).doping); }

  /// About the current in A/cm² that the lighter-doped contact sends in.
  double weaker_inflow() const {
    return amperes_per_cm2 * lighter_doping() * gas_.typical_speed(lighter_doping()) / 4;
  }

  /// Where that contact meets the inner layers.
  double inner_face(int side) const { return faces_[side == 0 ? 1 : layers_.size() - 1]; }
  std::vector<BandStep> band_steps() const;
  /// Where the active region ends on that side: at the outermost band step, or with fewer than two
  /// steps at the contact. Beyond it lies the lead.
  double active_face(int side) const;
  /// 0 in the active region, rising smoothly to 1 over the first nanometres of each lead.
  double lead_share(double x) const;

  /// On an interface, the mean of the two sides.
  double band_offset(double x) const;
  double mean_doping(double from, double to) const;
  /// The harmonic mean, as for capacitors in series.
  double mean_permittivity(double from, double to) const;

  /// The electrostatic energy of the right contact; that of the left is 0. It sets the right
  /// Fermi level `bias` below the left one, so unequal contacts bring a built-in voltage.
  double right_potential(double bias) const;
  /// The share of right_potential at x, when it drops linearly across the inner layers.
  double linear_share(double x) const;

 private:
  template <class Property>
  double mean(double from, double to, Property property) const;

  std::vector<Layer> layers_;
  ElectronGas gas_;
  std::vector<double> faces_;
  std::array<double, 2> fermi_levels_{};
};

}  // namespace wigner

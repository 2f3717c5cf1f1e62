#pragma once

#include <array>
#include <complex>
#include <span>
#include <vector>

#include "device/stack/stack.hpp"

namespace wigner {

/// The conduction band at one point, with the electrostatic energy in its edge.
struct BandPoint {
  BandPoint() = default;
  BandPoint(const Medium& medium, double potential);

  /// Kane's rule, at a real or complex energy.
  template <class Number>
  Number mass_at(Number energy) const {
    const Number found = mass + mass_slope * (energy - edge);
    return std::real(found) < least_mass ? Number(least_mass) : found;
  }
  /// The least energy of a wave with this transverse k².
  double threshold(double transverse) const;

  double edge = 0;
  double mass = 0;
  double mass_slope = 0;
  double least_mass = 0;
};

/// A biased stack, cut into cells that straddle no face. The contacts go on beyond its ends.
struct BandProfile {
  /// The electrostatic energy is given at the nodes, and is linear between them. States that a
  /// lead traps are refilled after `lead_tau`, or never if that is 0.
  BandProfile(const Stack& stack, std::vector<double> nodes, std::span<const double> potential,
              double stack_bias, double lead_tau);

  /// The same with every mass linear in the energy from `lowest` up, and right at `exact`. The
  /// kink where a mass stops falling would spoil an integral in the complex plane.
  BandProfile made_analytic(double lowest, double exact) const;

  double fermi_level(int side) const { return left_level - side * bias; }
  /// The side with the higher Fermi level.
  int emitter() const { return bias >= 0 ? 0 : 1; }
  /// The length that a node stands for.
  double volume(std::size_t node) const;
  /// Of the thresholds of all cells and both contacts.
  std::array<double, 2> range(double transverse) const;

  std::vector<double> x;
  std::vector<std::array<BandPoint, 2>> cells;  ///< at the two Gauss points of each
  std::array<BandPoint, 2> contacts;
  /// The node at which each lead meets its first barrier.
  std::array<std::size_t, 2> lead_ends{};
  /// ħ/2τ, in eV.
  double trap_damping;
  double bias;
  double left_level;
  double thermal_energy;
  bool has_one_mass;
};

}  // namespace wigner

#pragma once

#include "core/grid.hpp"
#include "core/units.hpp"

namespace wigner {

inline Point cross(const Point& a, const Point& b) {
  return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
}

/// The particles and their bath, in working units.
struct Material {
  Units units;
  Point mass{1, 1, 1};  ///< along each axis
  double temperature = 0;
  /// eB/ħ of a uniform magnetic field, in which k is the kinetic wavevector.
  Point magnetic{};
  /// E(k), if it is not the parabola. One thread may call it at a time.
  std::function<double(const Point& k)> band;
  /// Whether a k axis spans whole Brillouin zones, so that what wraps round it is meant to.
  std::array<bool, max_dimension> band_repeats{};

  double thermal_energy() const { return units.boltzmann * temperature; }

  /// Of the parabola. The velocity of the transport is the one that holds.
  Point velocity(const Point& k) const {
    return {units.hbar * k[0] / mass[0], units.hbar * k[1] / mass[1], units.hbar * k[2] / mass[2]};
  }

  double kinetic_energy(const Point& k) const {
    if (band) return band(k);
    const Point v = velocity(k);
    return units.hbar * (k[0] * v[0] + k[1] * v[1] + k[2] * v[2]) / 2;
  }
};

}  // namespace wigner

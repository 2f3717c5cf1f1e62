#pragma once

#include "core/grid.hpp"
#include "core/units.hpp"

namespace wigner {

/// The particles and their bath, in working units.
struct Material {
  Units units;
  Point mass{1, 1, 1};  ///< along each axis
  double temperature = 0;

  double thermal_energy() const { return units.boltzmann * temperature; }

  Point velocity(const Point& k) const {
    return {units.hbar * k[0] / mass[0], units.hbar * k[1] / mass[1], units.hbar * k[2] / mass[2]};
  }

  double kinetic_energy(const Point& k) const {
    const Point v = velocity(k);
    return units.hbar * (k[0] * v[0] + k[1] * v[1] + k[2] * v[2]) / 2;
  }
};

}  // namespace wigner

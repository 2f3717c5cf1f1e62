#pragma once

#include "physics/model/material.hpp"

namespace wigner {

/// w(k) of a three-dimensional electron gas with both spins, summed over the 3 − d directions that
/// the grid lacks. For d = 1 it is m k_B T/(πħ²) · ln(1 + exp((μ − ħ²k²/2m)/k_B T)).
double fermi_dirac(const Material& material, int dimension, double chemical_potential,
                   const Point& k);

/// The μ at which that gas has this many electrons per unit of volume.
double chemical_potential_for(const Material& material, double density);

}  // namespace wigner

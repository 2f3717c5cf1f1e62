#pragma once

#include <vector>

#include "device/coherent/channel.hpp"
#include "device/coherent/quadrature.hpp"

namespace wigner {

struct Estimate {
  double value = 0;
  double error = 0;
};

/// Landauer's current in A/cm², summed over transverse momentum.
Estimate coherent_current(const BandProfile& profile);
/// What the electrons that move straight across would give if all behaved like them. It is
/// Tsu and Esaki's current, and the whole one if there is one mass.
Estimate straight_current(const BandProfile& profile);

/// The electrons per nm³ at the nodes. `modes` is the size of the TransverseRule. A state that no
/// contact feeds is in equilibrium with the emitter if it lies in its lead, else with the
/// collector.
std::vector<double> coherent_density(const BandProfile& profile, int modes);

/// Adds a range of energies to a quadrature, in parts that end at each contact's threshold and at
/// each of the `stops`.
void add_energies(PeakQuadrature& quadrature, const Channel& channel, double from, double to,
                  std::vector<double> stops = {});

}  // namespace wigner

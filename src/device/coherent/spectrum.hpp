#pragma once

#include <vector>

#include "device/coherent/profile.hpp"

namespace wigner {

/// A pole of Green's function, at energy − i width/2. A bound state has no width.
struct Resonance {
  double energy = 0;
  double width = 0;
  double transmission = 0;  ///< at that energy
  double position = 0;      ///< where it is strongest
};

/// At zero transverse momentum. Energies are on the scale of the band offsets.
struct Spectrum {
  /// Ascending, and close enough to draw each resonance.
  std::vector<double> energies;
  std::vector<double> transmissions;
  /// Those below the highest band edge, ascending.
  std::vector<Resonance> resonances;
};

/// From the lowest band edge to above the barriers and the occupied states.
Spectrum find_spectrum(const BandProfile& profile);

/// The states per eV and nm at the nodes, for one spin and zero transverse momentum. Each level is
/// widened by `broadening` to either side.
std::vector<double> local_density_of_states(const BandProfile& profile, double energy,
                                            double broadening);

}  // namespace wigner

#pragma once

#include <complex>
#include <vector>

#include "device/coherent/profile.hpp"

namespace wigner {

/// Motion along the layers, named by the energy u that it has in one contact.
struct TransverseMode {
  TransverseMode(const BandPoint& contact, double kinetic_energy);

  double energy;
  double k_squared;
  /// Per nm² and eV of u, with both spins.
  double states;
};

/// A sum over transverse motion from a few modes. What a mode gives at a fixed E − u is taken as
/// a polynomial in u, and that is integrated exactly against the Fermi function, which may be far
/// sharper than the modes are spaced. With one mass a single mode is exact.
class TransverseRule {
 public:
  static constexpr int most_modes = 8;

  /// Its modes serve states down to `depth` below the Fermi level.
  TransverseRule(const BandPoint& contact, double thermal_energy, double depth, int count);

  const std::vector<TransverseMode>& modes() const { return modes_; }
  /// The electrons per nm² that a state of that mode stands for, when E − u lies `excess` above
  /// the Fermi level. It is analytic but for cuts where Re excess = 0 and |Im excess| > π k_B T.
  std::complex<double> filling(std::size_t mode, std::complex<double> excess) const;

 private:
  double thermal_energy_;
  std::vector<TransverseMode> modes_;
  /// Of the complete Fermi–Dirac integrals F_0, F_1 … in each mode's filling.
  std::vector<std::vector<double>> coefficients_;
};

}  // namespace wigner

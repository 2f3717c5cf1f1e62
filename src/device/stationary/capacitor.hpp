#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "core/grid.hpp"

namespace wigner {

/// How a device's potential follows from its bias and its charge, and the current in its wires
/// from the flux inside. Poisson's equation has the finite volumes of the general solver.
struct Capacitor {
  /// The share of a change of bias that drops across each cell if no charge moves. They sum to 1.
  std::vector<double> shares;
  /// (e²/ε0) ∫ dx/ε between the terminals: the inverse of the capacitance.
  double elastance = 0;
  /// The length of each node's volume, and the fixed charge in it. Empty under a linear drop.
  std::vector<double> volumes;
  std::vector<double> charges;

  bool feels_charge() const { return !volumes.empty(); }

  /// Adds the potential that is 0 on the left and `drop` on the right, with no charge.
  template <class Scalar>
  void add_drop(Scalar drop, std::span<Scalar> potential) const {
    double share = 0;
    for (std::size_t i = 0; i < shares.size(); ++i) potential[i + 1] += (share += shares[i]) * drop;
  }

  /// The potential of a density of electrons between earthed terminals, with this multiple of the
  /// fixed charge.
  template <class Scalar>
  std::vector<Scalar> potential_of(const std::vector<Scalar>& density, double fixed) const {
    std::vector<Scalar> potential(density.size());
    if (!feels_charge()) return potential;
    Scalar enclosed = 0;
    for (std::size_t i = 0; i < shares.size(); ++i) {
      enclosed += fixed * charges[i] - volumes[i] * density[i];
      potential[i + 1] = potential[i] + elastance * shares[i] * enclosed;
    }
    add_drop<Scalar>(-potential.back(), potential);
    return potential;
  }

  /// Ramo and Shockley's weight: the flux in the wires is the sum of j times this over the nodes,
  /// plus the charging of the capacitance.
  double weight(Index node) const {
    return ((node > 0 ? shares[node - 1] : 0) + (node < std::ssize(shares) ? shares[node] : 0)) / 2;
  }
};

}  // namespace wigner

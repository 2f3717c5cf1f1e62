#pragma once

#include <vector>

#include "device/stack/stack.hpp"

namespace wigner {

/// The sum over transverse momentum, where a mass that varies makes motion along x depend on it.
///
/// Transverse energies t count as in the left contact. A state along x is interpolated in t between
/// a few channels, which lie at Gauss's nodes for the electrons of a contact. The occupation varies
/// much faster, and is integrated exactly against each channel's Lagrange polynomial.
class ChannelRule {
 public:
  ChannelRule(const Stack& stack, Index channels);

  const std::vector<double>& energies() const { return energies_; }
  /// That channel's part of w(k), where the Fermi level is `level` above the channel's band edge.
  double supply(Index channel, double k, double level) const;
  /// The same in a contact.
  double inflow(Index channel, double k, int side) const;

 private:
  const Stack& stack_;
  std::vector<double> energies_;
};

}  // namespace wigner

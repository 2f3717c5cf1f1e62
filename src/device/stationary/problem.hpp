#pragma once

#include <functional>
#include <vector>

#include "device/electrostatics/dense.hpp"
#include "device/stack/stack.hpp"
#include "device/stationary/capacitor.hpp"
#include "device/stationary/crew.hpp"

namespace wigner {

/// The electrons of one transverse energy. Channels meet only through their density.
struct KineticChannel {
  /// The potential, but for its electrostatic part.
  std::function<double(double x)> band;
  /// w at each k node: from the right contact where k < 0, and from the left one where k > 0.
  std::vector<double> inflow;
};

/// v ∂x w = Θw − Γw + (n·M − w)/τ between two contacts, where Γ is the coherence absorber.
/// A w has one column for each x node, which holds the k nodes of each channel in turn.
struct StationaryProblem {
  /// An even number of cells.
  Axis x;
  /// An even number of nodes, symmetric about 0, so that no velocity is zero.
  Axis k;
  ElectronGas gas;
  std::vector<KineticChannel> channels;
  double coherence_absorber = 0;
  /// 1/τ at each x node. Empty for a ballistic device.
  std::vector<double> collision_rates;
  /// The shape of M in any normalisation: one column, or one for each x node.
  Matrix equilibrium;
  Capacitor capacitor;
  /// Electrons beyond this |k| are few, and pass every barrier. It sets only the cost of a solve.
  double slow_k = 0;
  Crew crew;

  Index rows() const { return k.nodes() * std::ssize(channels); }
  Index pairs() const { return x.cells / 2; }
  /// dk/2π
  double k_weight() const { return k.spacing() / (2 * pi); }

  /// Those that this member of the crew works on.
  std::vector<Index> own_channels() const {
    std::vector<Index> own;
    for (Index c = crew.place; c < std::ssize(channels); c += crew.size) own.push_back(c);
    return own;
  }
  /// Fills in the others' rows of a w.
  template <class Scalar>
  void share_channels(std::span<Scalar> w) const {
    crew.share(w, k.nodes(), [&](Index block) { return block % std::ssize(channels) % crew.size; });
  }
};

/// M at each node, with columns that sum to 1. Where the equilibrium has no density, its sum over
/// x stands in. Throws InputError if that has none.
Matrix relaxation_profiles(const StationaryProblem& problem);

}  // namespace wigner

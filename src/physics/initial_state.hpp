#pragma once

#include <complex>
#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include "parallel/field.hpp"
#include "physics/tile_sweep.hpp"

namespace wigner {

class InitialState {
 public:
  virtual ~InitialState() = default;

  /// Fills this rank's rows. Collective, also in failure.
  virtual void fill(TileSweep& sweep, Field& w) const = 0;

  /// Whether w is a function of x times a function of k.
  virtual bool is_product() const { return false; }
  /// Whether its mass is 1 on a grid that holds all of it.
  virtual bool is_normalised() const { return false; }
  /// The mass that the grid would give it, if that is quick to find without a field.
  virtual std::optional<double> mass_on(const Grid& /*grid*/) const { return std::nullopt; }
  /// Of a file's contents that the deck's fingerprint leaves out. Collective.
  virtual std::optional<double> checksum(const Grid& /*grid*/,
                                         const Communicator& /*ranks*/) const {
    return std::nullopt;
  }
  /// Below this fraction of the peak density, w is rounding noise or has underflowed.
  virtual double noise_floor() const { return 1e-250; }
};

/// weight · e^(i phase) · ψ, where ψ is a normalised Gaussian times e^(i wavevector·x) and |ψ|²
/// has the standard deviations `width`.
struct Packet {
  Point center{};
  Point width{};
  Point wavevector{};
  double weight = 1;
  double phase = 0;
};

/// The pure state Σ weight · e^(i phase) · ψ, normalised. Throws InputError if the sum vanishes.
std::shared_ptr<const InitialState> superposition(const std::vector<Packet>& packets,
                                                  int dimension);
/// Each packet with a probability in proportion to its weight.
std::shared_ptr<const InitialState> mixture(const std::vector<Packet>& packets, int dimension);

std::shared_ptr<const InitialState> function_state(PhaseFunction w);

/// The pure state of a wave function in one dimension that vanishes outside the support. It is
/// normalised by a sum over the support's nodes. Throws InputError if it vanishes there too.
using WaveFunction = std::function<std::complex<double>(double x)>;
std::shared_ptr<const InitialState> wavefunction_state(WaveFunction psi, const Axis& support);

}  // namespace wigner

#pragma once

#include <complex>
#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "physics/model/reading.hpp"
#include "physics/sweep/tile_sweep.hpp"

namespace wigner {

struct StateKind {
  std::string name;  ///< the value of initial.type
  Keys keys;
  std::shared_ptr<const InitialState> (*read)(const Reading&, const Section& table);
};

Keys state_keys();
std::shared_ptr<const InitialState> read_state(const Reading& reading);

/// weight · e^(i phase) · ψ, where ψ is a normalised Gaussian times e^(i wavevector·x) and |ψ|²
/// has the standard deviations `width`.
struct Packet {
  Point center{};
  Point width{};
  Point wavevector{};
  double weight = 1;
  double phase = 0;
};

// In a magnetic field b = eB/ħ, each packet is that in the symmetric gauge about its own centre c:
// w(x, k) = w0(x, k − b × (x − c)/2).

/// The pure state Σ weight · e^(i phase) · ψ, normalised. Throws InputError if the sum vanishes.
std::shared_ptr<const InitialState> superposition(const std::vector<Packet>& packets, int dimension,
                                                  const Point& magnetic = {});
/// Each packet with a probability in proportion to its weight.
std::shared_ptr<const InitialState> mixture(const std::vector<Packet>& packets, int dimension,
                                            const Point& magnetic = {});

std::shared_ptr<const InitialState> function_state(PhaseFunction w);

/// The pure state of a wave function in one dimension that vanishes outside the support. It is
/// normalised by a sum over the support's nodes. Throws InputError if it vanishes there too.
using WaveFunction = std::function<std::complex<double>(double x)>;
std::shared_ptr<const InitialState> wavefunction_state(WaveFunction psi, const Axis& support);

}  // namespace wigner

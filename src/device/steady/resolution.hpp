#pragma once

#include <string>

#include "device/steady/device.hpp"

namespace wigner {

/// The numerics of a device.
struct Resolution {
  /// RoundedStack's u, which is x in a stack of one mass. Lengthened contacts reach below 0.
  Axis x;
  Axis k;              ///< no node at 0
  Index channels = 1;  ///< of transverse energy
  double edge_width = 0;
  double coherence_absorber = 0;
  double step = 0;
  /// The steady-state test compares stretches of time this long.
  double window = 0;

  double k_max() const { return k.length() / 2; }
  Grid grid() const { return {Mesh({x}), Mesh({k})}; }
};

/// Factors on the things that a grid can resolve. They apply to the user's values too.
struct Refinement {
  double coherence = 1;  ///< η_max, and with it the contacts
  double detail = 1;     ///< k_max, and with it the x spacing and the edge width
  double reach = 1;      ///< k_max and the x spacing, at the same edge width
  Index more_channels = 0;
};

Resolution choose_resolution(const Device& device, const Refinement& refinement = {});

/// The η_max of the usual grid, in nm.
double coherence_length(const Stack& stack);
/// The u of an x, but for the rounding of the steps.
double stretched(const Device& device, double x);
/// StationaryProblem::slow_k
double slow_wavevector(const Device& device);

/// In nm. At the boundary the inflow must not yet feel the inner layers, neither through
/// V(x ± η/2) nor through their charge.
double needed_contact_length(const Device& device, int side, double eta_max);

/// The largest k grid that is chosen unasked. A solve costs at least the square of it.
inline constexpr Index automatic_k_limit = 1600;

/// Two plasma periods of the lighter-doped contact: about the collision time of real ones.
double usual_lead_tau(const Stack& stack);

/// A few lines that name each choice and the key that overrides it.
std::string describe(const Device& device, const Resolution& resolution);

}  // namespace wigner

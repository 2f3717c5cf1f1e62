#pragma once

#include <string>

#include "device/steady/device.hpp"

namespace wigner {

/// The numerics of a device.
struct Resolution {
  Axis x;  ///< the stack starts at 0, so lengthened contacts reach below it
  Axis k;  ///< no node at 0
  double edge_width = 0;
  double coherence_absorber = 0;
  double step = 0;
  /// The steady-state test compares stretches of time this long.
  double window = 0;

  double k_max() const { return k.length() / 2; }
  Grid grid() const { return {Mesh({x}), Mesh({k})}; }
};

/// Factors on the two things that a grid can resolve. They apply to the user's values too.
struct Refinement {
  double coherence = 1;  ///< η_max, and with it the contacts
  double detail = 1;     ///< k_max, and with it the x spacing and the edge width
  /// Whether contacts that the user has cut short grow to the length that they need.
  bool full_contacts = false;
};

Resolution choose_resolution(const Device& device, const Refinement& refinement = {});

/// In nm. At the boundary the inflow must not yet feel the inner layers, neither through
/// V(x ± η/2) nor through their charge.
double needed_contact_length(const Device& device, int side, double eta_max);

/// The largest k grid that is chosen unasked. A solve costs the fourth power of it.
Index automatic_k_limit(const Device& device);

/// Two plasma periods of the lighter-doped contact: about the collision time of real ones.
double usual_lead_tau(const Stack& stack);

/// A few lines that name each choice and the key that overrides it.
std::string describe(const Device& device, const Resolution& resolution);

}  // namespace wigner

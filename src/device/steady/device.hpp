#pragma once

#include <optional>
#include <string>
#include <vector>

#include "device/stack/stack.hpp"
#include "physics/terms/relaxation.hpp"
#include "stepping/method.hpp"
#include "transport/settings.hpp"

namespace wigner {

/// What the user has fixed of the numerics. The rest is chosen from the device.
struct Overrides {
  std::optional<double> x_min, x_max;
  std::optional<Index> x_cells;
  std::optional<double> k_max;
  std::optional<Index> k_cells;
  std::optional<double> contact_length;
  std::optional<double> edge_width;
  std::optional<double> coherence_absorber;
  std::optional<double> step;
  std::optional<double> end;
};

struct Device {
  Stack stack;
  bool self_consistent = false;
  /// Relaxation only. Its `initial` equilibrium is the ballistic state at zero bias.
  std::optional<CollisionSettings> collisions;
  /// Whether they leave the active region ballistic.
  bool collisions_in_leads_only = false;
  /// The grid must serve every bias between these.
  double lowest_bias = 0;
  double highest_bias = 0;
  Overrides overrides;

  /// Whether each steady state is tested by marching in time, and how the device is marched.
  bool marches = false;
  Method method;
  TransportSettings transport;
  bool allow_unstable = false;
  std::vector<std::string> petsc_options;

  /// The share of 1/τ that acts at x.
  double collision_share(double x) const {
    return collisions_in_leads_only ? stack.lead_share(x) : 1;
  }
};

}  // namespace wigner

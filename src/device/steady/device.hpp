#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "device/stack/stack.hpp"
#include "physics/terms/relaxation.hpp"
#include "stepping/method.hpp"
#include "tables/interpolation.hpp"
#include "transport/settings.hpp"

namespace wigner {

/// One Ω cm², in V per electron/(nm² fs).
inline constexpr double ohm_cm2 = amperes_per_cm2;

/// What the user has fixed of the numerics. The rest is chosen from the device.
struct Overrides {
  std::optional<double> x_min, x_max;
  std::optional<Index> x_cells;
  std::optional<double> k_max;
  std::optional<Index> k_cells;
  std::optional<Index> channels;
  std::optional<double> contact_length;
  std::optional<double> edge_width;
  std::optional<double> coherence_absorber;
  std::optional<double> step;
  std::optional<double> end;
};

struct Device {
  Stack stack;
  bool self_consistent = false;
  /// Whether the coherent solver takes the Wigner equation's place.
  bool is_coherent = false;
  /// Of the stack, as it was understood.
  std::string description;
  /// Relaxation in the layers that have no mobility. Its `initial` equilibrium, which the other
  /// scattering shares, is the ballistic state at zero bias.
  std::optional<CollisionSettings> collisions;
  /// The relaxation time of leads that have neither.
  std::optional<double> lead_tau;
  /// The electrostatic energy at zero bias, if states below the contacts' band edges hold charge.
  /// The `initial` equilibrium is then the thermal one in it, since a ballistic state misses them.
  std::optional<Curve> trapping_bands;
  /// The energy at which Kane's rule gives the masses of the active region.
  double mass_energy = 0;
  /// In V per electron/(nm² fs).
  double given_resistance = 0;
  /// The grid must serve every bias between these.
  double lowest_bias = 0;
  double highest_bias = 0;
  Overrides overrides;

  // These follow from the above, by place_terminals.
  /// Where the bands have become flat, and the leads end.
  std::array<double, 2> lead_ends{};
  /// The field and the scattering lie between these x. Beyond them a grid only gives w room.
  std::array<double, 2> terminals{};
  /// The given one, and that of the layers beyond the terminals.
  double series_resistance = 0;

  /// Whether steady states are tested for stability, and whether always by marching in time.
  bool tests_stability = false;
  bool marches = false;
  Method method;
  TransportSettings transport;
  bool allow_unstable = false;
  std::vector<std::string> petsc_options;

  /// Whether the deck gives any scattering, beside that of the leads.
  bool has_own_scattering() const;
  bool scatters() const { return lead_tau || has_own_scattering(); }
  /// 1/τ
  double collision_rate(double x) const;
  /// The one mass that the Wigner equation can give a layer, at a depth from its left face.
  double mass(std::size_t layer, double depth) const;
  bool is_linear() const { return !self_consistent && series_resistance == 0; }
};

/// Whether any layer is non-parabolic.
bool has_kane_band(const Stack& stack);

/// Chooses the terminals, and with them the series resistance.
void place_terminals(Device& device);

}  // namespace wigner

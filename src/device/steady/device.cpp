#include "device/steady/device.hpp"

#include <algorithm>
#include <cmath>

#include "device/electrostatics/electrostatics.hpp"
#include "device/steady/resolution.hpp"

namespace wigner {
namespace {

/// 1/τ as the deck gives it, or 0.
double own_rate(const Device& device, const Medium& medium, double mass) {
  if (medium.mobility > 0) return 1 / (medium.mobility * mass);
  return device.collisions ? 1 / device.collisions->tau : 0;
}

/// Drude's m/(n τ) for each nm.
double resistivity(const Device& device, const Medium& medium) {
  if (medium.doping <= 0) return 0;
  const double mass = medium.neutral_gas(device.stack.temperature()).mass();
  return mass * own_rate(device, medium, mass) / medium.doping;
}

}  // namespace

bool has_kane_band(const Stack& stack) {
  return std::ranges::any_of(stack.layers(),
                             [](const Layer& layer) { return layer.nonparabolicity > 0; });
}

bool Device::has_own_scattering() const {
  return collisions ||
         std::ranges::any_of(stack.layers(), [](const Layer& layer) { return layer.mobility > 0; });
}

double Device::collision_rate(double x) const {
  if (x < terminals[0] || x > terminals[1]) return 0;
  const std::size_t layer = stack.layer_at(x);
  const double own = own_rate(*this, stack.at(x), mass(layer, x - stack.faces()[layer]));
  if (own > 0) return x < stack.outer_face(0) || x > stack.outer_face(1) ? 0 : own;
  return lead_tau && x > lead_ends[0] && x < lead_ends[1] ? stack.lead_share(x) / *lead_tau : 0;
}

double Device::mass(std::size_t layer, double depth) const {
  const Medium medium = stack.layers()[layer].at(depth);
  const double middle = (stack.faces()[layer] + stack.faces()[layer + 1]) / 2;
  if (middle > stack.active_face(0) && middle < stack.active_face(1)) {
    return medium.mass_at(mass_energy - medium.band_offset);
  }
  // A lead takes the mass that fills its contact to the right Fermi level.
  const int side = middle < stack.active_face(0) ? 0 : 1;
  return medium.mass / stack.contact(side).mass * stack.gas(side).mass();
}

void place_terminals(Device& device) {
  const Stack& stack = device.stack;
  if (device.self_consistent) {
    // In powers of two, so that a bias has the same leads in most sweeps that hold it.
    const double largest = std::max({-device.lowest_bias, device.highest_bias, 0.5});
    const double bias = std::exp2(std::ceil(std::log2(largest)));
    const auto forward = screened_span(stack, bias), backward = screened_span(stack, -bias);
    device.lead_ends = {std::min(forward[0], backward[0]), std::max(forward[1], backward[1])};
  }
  const Overrides& given = device.overrides;
  device.series_resistance = device.given_resistance;
  for (const int side : {0, 1}) {
    const double face = stack.inner_face(side);
    const double thickness = stack.contact(side).thickness;
    double length = 0;
    if (device.self_consistent) {
      const double lead = std::ceil(std::abs(device.lead_ends[side] - face));
      device.lead_ends[side] = side == 0 ? face - lead : face + lead;
      length = std::clamp(thickness, lead, std::ceil(1.25 * lead));
    } else if (device.collisions || stack.contact(side).mobility > 0) {
      length = std::min(thickness, std::ceil(coherence_length(stack) / 2));
    }
    const std::optional<double>& end = side == 0 ? given.x_min : given.x_max;
    length = std::min(length, end ? std::abs(*end - face) : given.contact_length.value_or(length));
    device.terminals[side] = side == 0 ? face - length : face + length;

    // The coherent solver has no collisions of its own, so all of a contact is a resistance to it.
    const double beyond = device.is_coherent ? thickness : std::max(thickness - length, 0.0);
    device.series_resistance += beyond * resistivity(device, stack.contact(side));
    for (const Layer& cap : stack.caps(side)) {
      device.series_resistance += cap.thickness * resistivity(device, cap.at(cap.thickness / 2));
    }
  }
}

}  // namespace wigner

#include "device/coherent/profile.hpp"

#include <algorithm>
#include <cmath>
#include <optional>

namespace wigner {
namespace {

/// The face of the first layer that stands above that side's contact.
std::optional<double> first_barrier(const Stack& stack, int side) {
  constexpr double least_height = 0.01;  // eV
  const std::size_t count = stack.layers().size();
  for (std::size_t depth = 1; depth < count; ++depth) {
    const std::size_t i = side == 0 ? depth : count - 1 - depth;
    const Layer& layer = stack.layers()[i];
    const double top = std::max(layer.band_offset, layer.at_face(1).band_offset);
    if (top > stack.contact(side).band_offset + least_height) return stack.faces()[i + side];
  }
  return {};
}

}  // namespace

BandPoint::BandPoint(const Medium& medium, double potential)
    : edge(medium.band_offset + potential),
      mass(medium.mass),
      mass_slope(medium.mass * medium.nonparabolicity),
      least_mass(medium.mass * Medium::least_mass_share) {}

double BandPoint::threshold(double transverse) const {
  return edge +
         Medium{.mass = mass, .nonparabolicity = mass_slope / mass}.kinetic_energy(transverse);
}

BandProfile::BandProfile(const Stack& stack, std::vector<double> nodes,
                         std::span<const double> potential, double stack_bias, double lead_tau)
    : x(std::move(nodes)),
      contacts{BandPoint(stack.contact(0), potential.front()),
               BandPoint(stack.contact(1), potential.back())},
      trap_damping(lead_tau > 0 ? device_units.hbar / (2 * lead_tau) : 0),
      bias(stack_bias),
      left_level(stack.contact(0).band_offset + stack.fermi_level(0)),
      thermal_energy(stack.gas().thermal_energy()),
      has_one_mass(stack.has_one_mass()) {
  for (std::size_t i = 0; i + 1 < x.size(); ++i) {
    const auto point = [&](double share) {
      return BandPoint(stack.at(std::lerp(x[i], x[i + 1], share)),
                       std::lerp(potential[i], potential[i + 1], share));
    };
    cells.push_back({point(0.5 - 0.5 / std::sqrt(3.0)), point(0.5 + 0.5 / std::sqrt(3.0))});
  }
  // At a lone step both leads end on it; with no barrier they are the contacts.
  const std::array barriers{first_barrier(stack, 0), first_barrier(stack, 1)};
  for (const int side : {0, 1}) {
    const double face =
        barriers[side].value_or(barriers[1 - side].value_or(stack.inner_face(side)));
    lead_ends[side] = std::ranges::lower_bound(x, face - 1e-9) - x.begin();
  }
  lead_ends[1] = std::max(lead_ends[0], lead_ends[1]);
}

BandProfile BandProfile::made_analytic(double lowest, double exact) const {
  BandProfile profile = *this;
  const auto straighten = [&](BandPoint& point) {
    if (point.mass_at(lowest) > point.least_mass) return;
    const double at_exact = point.mass_at(exact);
    point.mass_slope = (at_exact - point.least_mass) / (exact - lowest);
    point.mass = at_exact + point.mass_slope * (point.edge - exact);
    point.least_mass = 0;
  };
  for (auto& cell : profile.cells) std::ranges::for_each(cell, straighten);
  std::ranges::for_each(profile.contacts, straighten);
  return profile;
}

double BandProfile::volume(std::size_t node) const {
  return (x[std::min(node + 1, x.size() - 1)] - x[node > 0 ? node - 1 : 0]) / 2;
}

std::array<double, 2> BandProfile::range(double transverse) const {
  std::array<double, 2> found{HUGE_VAL, -HUGE_VAL};
  const auto include = [&](const BandPoint& point) {
    const double threshold = point.threshold(transverse);
    found = {std::min(found[0], threshold), std::max(found[1], threshold)};
  };
  for (const auto& cell : cells) std::ranges::for_each(cell, include);
  std::ranges::for_each(contacts, include);
  return found;
}

}  // namespace wigner

#include "device/coherent/spectrum.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <optional>
#include <utility>

#include "device/coherent/electrons.hpp"

namespace wigner {
namespace {

/// The pole that the secant rule reaches from a guess at its energy and width.
std::optional<Resonance> find_pole(const BandProfile& profile, Channel& channel, double energy,
                                   double width, bool between_leads) {
  const std::size_t node = channel.peak_node(energy, between_leads);
  Complex last(energy, 0), pole(energy, -width / 2);
  Complex last_value = channel.inverse_green(last, node);
  for (int iteration = 0; std::abs(pole - last) > 1e-6 * std::abs(pole.imag()) + 1e-14;
       ++iteration) {
    if (iteration == 30 || std::abs(pole - energy) > 3 * width) return {};
    const Complex value = channel.inverse_green(pole, node);
    last = std::exchange(pole, pole - value * (pole - last) / (value - last_value));
    last_value = value;
  }
  if (!std::isfinite(std::abs(pole))) return {};
  Resonance found{pole.real(), -2 * pole.imag(), channel.pass(pole.real()).transmission,
                  profile.x[node]};
  // Rounding blurs so small an imaginary part, but not the flux that leaves the state.
  if (found.width < 1e-9) {
    const SharpState state = channel.sharp_state(found.energy);
    found.width = state.width();
    found.transmission = 4 * state.share(0) * state.share(1);
  }
  return found;
}

/// A sharp resonance shows as a peak of the delay dθ/dE, whose height is 2/Γ. A broad one may drown
/// in the delay of the leads, but shows in the transmission.
std::vector<Resonance> find_resonances(const BandProfile& profile, Channel& channel,
                                       const std::vector<std::pair<double, Passage>>& points) {
  const double highest = profile.range(0)[1];
  std::vector<Resonance> found;
  const auto try_guess = [&](double energy, double width, bool between_leads) {
    const auto pole = find_pole(profile, channel, energy, std::max(width, 1e-9), between_leads);
    // A ripple of the leads has a pole too, but one far broader than the guess.
    if (!pole || pole->width > 2 * std::max(width, 1e-9) || pole->energy > highest) return;
    const auto is_same = [&](const Resonance& known) {
      return std::abs(known.energy - pole->energy) < 0.05 * pole->width + 1e-12;
    };
    if (std::ranges::none_of(found, is_same)) found.push_back(*pole);
  };
  const auto passed = [&](std::size_t i) { return points[i].second.transmission; };
  const auto delay = [&](std::size_t i) {
    return (points[i + 1].second.phase - points[i].second.phase) /
           (points[i + 1].first - points[i].first);
  };
  for (std::size_t i = 1; i + 2 < points.size() && points[i].first < highest; ++i) {
    if (delay(i) > std::max({delay(i - 1), delay(i + 1), 0.0})) {
      try_guess((points[i].first + points[i + 1].first) / 2, 2 / delay(i), false);
    }
    if (passed(i) <= std::max(passed(i - 1), passed(i + 1))) continue;
    std::size_t half = i;
    while (half > 0 && passed(half) > passed(i) / 2 && passed(half) <= passed(i)) --half;
    if (passed(half) <= passed(i) / 2)
      try_guess(points[i].first, 2 * (points[i].first - points[half].first), true);
  }
  std::ranges::sort(found, {}, &Resonance::energy);
  return found;
}

}  // namespace

Spectrum find_spectrum(const BandProfile& profile) {
  Channel channel(profile, 0);
  const auto [lowest, highest] = profile.range(0);
  const double top = std::max(
      highest + 0.2 * (highest - lowest),
      std::max(profile.fermi_level(profile.emitter()), highest) + 10 * profile.thermal_energy);
  std::map<double, Passage> curve;
  PeakQuadrature quadrature([&](double energy) {
    const Passage passage = curve[energy] = channel.pass(energy);
    return PeakQuadrature::Sample{std::pow(passage.transmission, 0.25), passage.phase};
  });
  add_energies(quadrature, channel, lowest - 1e-3, top);
  quadrature.refine(1e-4, 0);

  Spectrum spectrum{.resonances = find_resonances(profile, channel, {curve.begin(), curve.end()})};

  constexpr int even_points = 1000, peak_points = 40;
  const auto add = [&](double energy) { curve[energy] = channel.pass(energy); };
  const double first = std::min(channel.threshold(0), channel.lowest_fed(0));
  for (int i = 1; i <= even_points; ++i) add(first + (top - first) * i / even_points);
  for (const Resonance& resonance : spectrum.resonances) {
    for (int i = 1; i < peak_points && resonance.width > 1e-12; ++i) {
      add(resonance.energy +
          resonance.width / 2 * std::tan(pi * (i - peak_points / 2.0) / peak_points));
    }
    curve[resonance.energy].transmission = resonance.transmission;
  }
  for (const auto& [energy, passage] : curve) {
    if (energy <= first || energy > top) continue;
    spectrum.energies.push_back(energy);
    spectrum.transmissions.push_back(passage.transmission);
  }
  return spectrum;
}

std::vector<double> local_density_of_states(const BandProfile& profile, double energy,
                                            double broadening) {
  std::vector<Complex> green;
  Channel(profile, 0).green({energy, broadening}, green);
  std::vector<double> states(green.size());
  std::ranges::transform(green, states.begin(), [](auto value) { return -value.imag() / pi; });
  return states;
}

}  // namespace wigner

#include <algorithm>
#include <cmath>
#include <utility>

#include "device/coherent/electrons.hpp"
#include "device/coherent/transverse.hpp"

namespace wigner {
namespace {

constexpr double flux_to_current = amperes_per_cm2 / (2 * pi * device_units.hbar);

/// The electrons that a level this far above the Fermi level holds, in units of k_B T.
using Filling = double (*)(double excess);
double one_state(double excess) { return 1 / (1 + std::exp(excess)); }
double subband(double excess) {
  return std::max(-excess, 0.0) + std::log1p(std::exp(-std::abs(excess)));
}

/// ∫ T(E) (filling from the emitter − filling from the collector) dE, in which an error below
/// `negligible` does not matter.
Estimate net_flow(const BandProfile& profile, double transverse, Filling filling,
                  double negligible) {
  constexpr double tolerance = 4e-4;
  Channel channel(profile, transverse);
  const double thermal = profile.thermal_energy;
  const double high = profile.fermi_level(profile.emitter()), low = high - std::abs(profile.bias);
  const auto window = [&](double energy) {
    return filling((energy - high) / thermal) - filling((energy - low) / thermal);
  };
  PeakQuadrature quadrature([&](double energy) {
    const Passage passage = channel.pass(energy);
    return PeakQuadrature::Sample{passage.transmission * window(energy), passage.phase};
  });
  double in_spikes = 0;
  std::size_t counted = 0;
  const auto total = [&] {
    for (; counted < quadrature.spikes().size(); ++counted) {
      const PeakQuadrature::Spike& spike = quadrature.spikes()[counted];
      const SharpState state = channel.sharp_state(spike.at);
      in_spikes += spike.share * 2 * pi * state.widths[0] * state.share(1) * window(spike.at);
    }
    return quadrature.sum() + in_spikes;
  };

  // Hot electrons may carry the current over a barrier, so the range grows until even T = 1 would
  // add nothing.
  double from = std::max(channel.lowest_fed(0), channel.lowest_fed(1));
  double to = std::max(from, high) + 12 * thermal;
  for (double stride = 12 * thermal;; stride *= 1.5) {
    add_energies(quadrature, channel, from, to, {low, high});
    if (thermal * window(to) <= tolerance / 10 * total() + negligible) break;
    from = std::exchange(to, to + stride);
  }
  quadrature.refine(tolerance, tolerance * in_spikes + negligible);
  return {total(), quadrature.error()};
}

Estimate as_current(const BandProfile& profile, const Estimate& flow, double states) {
  return {std::copysign(flux_to_current * states * flow.value, profile.bias),
          flux_to_current * states * flow.error};
}

}  // namespace

void add_energies(PeakQuadrature& quadrature, const Channel& channel, double from, double to,
                  std::vector<double> stops) {
  stops.insert(stops.end(), {channel.threshold(0), channel.threshold(1)});
  std::erase_if(stops, [&](double stop) { return stop <= from || stop >= to; });
  stops.push_back(to);
  std::ranges::sort(stops);
  for (const double stop : stops) {
    if (stop - from > 1e-12) quadrature.add(from, stop, 2, true);
    from = stop;
  }
}

Estimate straight_current(const BandProfile& profile) {
  if (profile.bias == 0) return {};
  const TransverseMode mode(profile.contacts[profile.emitter()], 0);
  return as_current(profile, net_flow(profile, 0, subband, 0),
                    mode.states * profile.thermal_energy);
}

Estimate coherent_current(const BandProfile& profile) {
  if (profile.has_one_mass || profile.bias == 0) return straight_current(profile);
  constexpr double tolerance = 1e-3;
  const BandPoint& emitter = profile.contacts[profile.emitter()];
  const double thermal = profile.thermal_energy, level = profile.fermi_level(profile.emitter());
  Estimate largest;
  PeakQuadrature quadrature([&](double energy) {
    const TransverseMode mode(emitter, energy);
    const Estimate flow = net_flow(profile, mode.k_squared, one_state, 3e-5 * largest.value);
    if (flow.value > largest.value) largest = flow;
    return PeakQuadrature::Sample{mode.states * flow.value};
  });

  // No mode passes more than it would with T = 1 above the emitter's lowest state.
  const double depth = level - Channel(profile, 0).lowest_fed(profile.emitter());
  const auto beyond = [&](double energy) {
    const TransverseMode mode(emitter, energy);
    const double bottom = Channel(profile, mode.k_squared).lowest_fed(profile.emitter());
    return mode.states * thermal * thermal * subband((bottom - level) / thermal);
  };
  double to = std::max(depth, 0.0) + 4 * thermal;
  quadrature.add(0, to, 3, false);
  for (double stride = 6 * thermal; beyond(to) > tolerance / 100 * quadrature.sum(); stride *= 2) {
    quadrature.add(to, to + stride, 1, false);
    to += stride;
  }
  quadrature.refine(tolerance, 0);
  const double inner_error = largest.value > 0 ? largest.error / largest.value : 0;
  return as_current(profile,
                    {quadrature.sum(), quadrature.error() + inner_error * quadrature.sum()}, 1);
}

}  // namespace wigner

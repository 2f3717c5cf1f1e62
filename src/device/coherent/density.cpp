// Each side of the emitter's barrier is first filled as if it were in equilibrium with its own
// contact. That counts every state, the bound ones too, and takes few energies, because G is smooth
// off the real axis. What crosses the barrier is then put right on the real axis.

#include <algorithm>
#include <cmath>

#include "device/coherent/electrons.hpp"
#include "device/coherent/transverse.hpp"

namespace wigner {
namespace {

/// In k_B T above the Fermi level: no electron lies higher.
constexpr double fermi_tail = 16;
/// In eV: how far a path keeps below the states that it must include.
constexpr double clearance = 0.03;

struct PathNode {
  Complex energy, weight;
};

/// From `start` on the real axis over the states to beyond the Fermi level. It comes down there,
/// to pass under the cut of the filling.
std::vector<PathNode> fermi_path(double start, double level, double thermal) {
  static const auto rule = gauss_legendre(6);
  std::vector<PathNode> path;
  // Panels lengthen away from `near`, as the singularities recede.
  const auto add_leg = [&](Complex near, Complex far, double first, double sign) {
    const double length = std::abs(far - near);
    const int panels = static_cast<int>(std::ceil(std::log1p(2 * length / first) / std::log(3)));
    const auto end = [&](int i) {
      return near + (far - near) * (std::pow(3, i) - 1) / (std::pow(3, panels) - 1);
    };
    for (int i = 0; i < panels; ++i) {
      const Complex from = end(i), span = end(i + 1) - from;
      for (const auto& [node, weight] : rule)
        path.push_back({from + node * span, sign * weight * span});
    }
  };
  const double height = pi * thermal / 2;
  const Complex gate(std::max(level, start + 2 * height), height);
  const Complex apex = start + Complex(1, 1) * ((gate.real() + height - start) / 2);
  add_leg(start, apex, 2 * clearance, 1);
  add_leg(gate, apex, 3 * thermal, -1);
  add_leg(gate, gate + fermi_tail * thermal * Complex(1, 0.4), 4.5 * thermal, 1);
  return path;
}

/// Adds `sign` times the electrons of one mode that lie above `start`, in equilibrium at `level`.
void add_equilibrium(const BandProfile& profile, const TransverseRule& rule, std::size_t index,
                     double start, double level, double sign, std::vector<double>& density) {
  const TransverseMode& mode = rule.modes()[index];
  const double thermal = profile.thermal_energy, top = level + mode.energy;
  if (top + 2 * fermi_tail * thermal < start) return;
  BandProfile analytic = profile.made_analytic(start, std::max(top, start + clearance));
  analytic.trap_damping = 0;
  Channel channel(analytic, mode.k_squared);
  std::vector<Complex> green;
  for (const PathNode& node : fermi_path(start, top, thermal)) {
    channel.green(node.energy, green);
    const Complex weight = -sign / pi * node.weight * rule.filling(index, node.energy - top);
    for (std::size_t i = 0; i < density.size(); ++i) density[i] += (weight * green[i]).imag();
  }
}

/// The electrons of one mode that the bias brings across the barrier, or keeps from coming.
std::vector<double> crossing_electrons(const BandProfile& profile, const TransverseRule& rule,
                                       std::size_t index, Channel& channel, double start) {
  const TransverseMode& mode = rule.modes()[index];
  const double thermal = profile.thermal_energy;
  const double high = profile.fermi_level(profile.emitter()) + mode.energy;
  const double low = high - std::abs(profile.bias);
  const auto window = [&](double energy) {
    return (rule.filling(index, energy - high) - rule.filling(index, energy - low)).real();
  };
  // A mode's window changes sign, so the panels follow the whole one.
  const TransverseRule whole(profile.contacts[profile.emitter()], thermal, 0, 1);
  std::vector<std::vector<double>> states;
  PeakQuadrature quadrature([&](double energy) {
    const Passage passage = channel.pass(energy, states.emplace_back());
    double sheet = 0;
    for (std::size_t i = 0; i < profile.x.size(); ++i)
      sheet += profile.volume(i) * states.back()[i];
    return PeakQuadrature::Sample{sheet * whole.filling(0, energy - high).real(), passage.phase};
  });
  add_energies(quadrature, channel, start, std::max(high, start + clearance) + fermi_tail * thermal,
               {low, high});
  quadrature.refine(3e-4, 1e-7);  // 1e-7 electrons per nm² bend the bands by a microvolt

  std::vector<double> density(profile.x.size());
  const std::vector<double> weights = quadrature.weights();
  for (std::size_t j = 0; j < weights.size(); ++j) {
    if (weights[j] == 0) continue;
    const double weight = weights[j] * window(quadrature.points()[j]);
    for (std::size_t i = 0; i < density.size(); ++i) density[i] += weight * states[j][i];
  }
  for (const PeakQuadrature::Spike& spike : quadrature.spikes()) {
    const SharpState state = channel.sharp_state(spike.at);
    const double weight = spike.share * window(spike.at);
    for (std::size_t i = 0; i < density.size(); ++i) {
      const int source = channel.is_before_barrier(i) ? 1 - profile.emitter() : profile.emitter();
      density[i] += weight * state.share(source) * state.density[i];
    }
  }
  return density;
}

}  // namespace

std::vector<double> coherent_density(const BandProfile& profile, int modes) {
  if (profile.has_one_mass) modes = 1;
  const int emitter = profile.emitter();
  const double thermal = profile.thermal_energy;
  const double high = profile.fermi_level(emitter), low = profile.fermi_level(1 - emitter);
  std::vector<double> density(profile.x.size());
  const TransverseRule settled(profile.contacts[1 - emitter], thermal, low - profile.range(0)[0],
                               modes);
  for (int index = 0; index < modes; ++index) {
    const double start = profile.range(settled.modes()[index].k_squared)[0] - clearance;
    add_equilibrium(profile, settled, index, start, low, 1, density);
  }
  if (profile.bias == 0) return density;

  const TransverseRule emitted(profile.contacts[emitter], thermal,
                               high - Channel(profile, 0).lead_bottom(emitter), modes);
  for (int index = 0; index < modes; ++index) {
    Channel channel(profile, emitted.modes()[index].k_squared);
    const double start =
        std::min(channel.lead_bottom(emitter) - clearance, channel.lowest_fed(emitter));
    std::vector<double> raised(density.size());
    add_equilibrium(profile, emitted, index, start, high, 1, raised);
    add_equilibrium(profile, emitted, index, start, low, -1, raised);
    const std::vector<double> crossing =
        crossing_electrons(profile, emitted, index, channel, start);
    for (std::size_t i = 0; i < density.size(); ++i) {
      density[i] += channel.is_before_barrier(i) ? raised[i] - crossing[i] : crossing[i];
    }
  }
  return density;
}

}  // namespace wigner

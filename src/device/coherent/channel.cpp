#include "device/coherent/channel.hpp"

#include <algorithm>
#include <cmath>

namespace wigner {
namespace {

constexpr double two_over_hbar2 = 2 / (device_units.hbar * device_units.hbar);
/// A wave that outgrows this is divided by it.
constexpr double largest_wave = 1e30;
/// A trap's damping fades over this many times its strength, at its floor and at its rim.
constexpr double trap_fade = 2;

double inverse(double value) { return 1 / value; }
Complex inverse(Complex value) { return std::conj(value) * (1 / std::norm(value)); }

/// cosh √z and sinh √z / √z.
template <class Number>
std::array<Number, 2> hyperbolic_pair(Number z) {
  if (std::norm(z) > 9) {
    const Complex root = std::sqrt(Complex(z));
    const Complex even = std::cosh(root), odd = std::sinh(root) / root;
    if constexpr (std::is_same_v<Number, double>) {
      return {even.real(), odd.real()};
    } else {
      return {even, odd};
    }
  }
  constexpr int terms = 9;
  static constexpr auto series = [] {
    std::array<double, 2 * terms> inverse_factorials{1};
    for (int n = 1; n < 2 * terms; ++n) inverse_factorials[n] = inverse_factorials[n - 1] / n;
    return inverse_factorials;
  }();
  const int last = std::norm(z) < 0.01 ? 4 : terms - 1;
  Number even = series[2 * last], odd = series[2 * last + 1];
  for (int n = last - 1; n >= 0; --n) {
    even = even * z + series[2 * n];
    odd = odd * z + series[2 * n + 1];
  }
  return {even, odd};
}

/// One step of (ψ, φ)' = (m φ, q ψ) by Magnus's rule of fourth order, which is exact on a flat
/// band. `width` is negative for a step to the left.
template <class Number>
void magnus_step(const std::array<BandPoint, 2>& cell, double width, double transverse,
                 Number energy, Number damped_energy, Complex& psi, Complex& phi) {
  std::array<Number, 2> m, q;
  for (const int i : {0, 1}) {
    m[i] = cell[i].mass_at(energy);
    q[i] = two_over_hbar2 * (cell[i].edge - damped_energy) + transverse * inverse(m[i]);
  }
  const Number a = width / 2 * (m[0] + m[1]), b = width / 2 * (q[0] + q[1]);
  const Number d = std::sqrt(3.0) / 12 * width * std::abs(width) * (m[1] * q[0] - m[0] * q[1]);
  const auto [even, odd] = hyperbolic_pair(d * d + a * b);
  const Complex next = (even + odd * d) * psi + odd * a * phi;
  phi = odd * b * psi + (even - odd * d) * phi;
  psi = next;
}

/// Rises smoothly from 0 at −1 to 1 at 1.
double fade_in(double t) {
  t = std::clamp(t, -1.0, 1.0);
  return 0.5 + t * (3 - t * t) / 4;
}

}  // namespace

Channel::Channel(const BandProfile& profile, double transverse)
    : profile_(profile), transverse_(transverse), traps_(profile.cells.size()) {
  for (const int side : {0, 1}) {
    waves_[side].resize(profile.x.size());
    double rim = lowest_fed_[side] = lead_bottoms_[side] = threshold(side);
    const std::size_t count =
        side == 0 ? profile.lead_ends[0] : profile.cells.size() - profile.lead_ends[1];
    for (std::size_t depth = 0; depth < count; ++depth) {
      const std::size_t i = side == 0 ? depth : profile.cells.size() - 1 - depth;
      const auto& cell = profile.cells[i];
      const double floor = (cell[0].threshold(transverse) + cell[1].threshold(transverse)) / 2;
      rim = std::max(rim, floor);
      lead_bottoms_[side] = std::min(lead_bottoms_[side], floor);
      if (profile.trap_damping > 0) traps_[i] = {floor, rim};
    }
    if (profile.trap_damping > 0) {
      lowest_fed_[side] = lead_bottoms_[side] - trap_fade * profile.trap_damping;
    }
  }
}

double Channel::damping(std::size_t cell, double energy) const {
  const Trap& trap = traps_[cell];
  if (trap.rim == trap.floor) return 0;
  const double scale = 1 / (trap_fade * profile_.trap_damping);
  return profile_.trap_damping *
         (fade_in((trap.rim - energy) * scale) - fade_in((trap.floor - energy) * scale));
}

template <class Number>
void Channel::carry(int side, Number energy, std::size_t last_node) {
  const BandPoint& contact = profile_.contacts[side];
  const Number mass = contact.mass_at(energy);
  const Complex k_squared = two_over_hbar2 * mass * (energy - contact.edge) - transverse_;
  // This branch goes on below the real axis, where the resonances lie.
  const Complex ik =
      k_squared.real() > 0 ? Complex(0, 1) * std::sqrt(k_squared) : -std::sqrt(-k_squared);
  const Complex outwards = ik * inverse(mass);
  Wave wave{1, side == 0 ? -outwards : outwards, 2 / two_over_hbar2 * outwards.imag()};

  std::size_t node = side == 0 ? 0 : profile_.cells.size();
  for (waves_[side][node] = wave; node != last_node; waves_[side][node] = wave) {
    const std::size_t cell = side == 0 ? node : node - 1;
    const std::size_t next = side == 0 ? node + 1 : node - 1;
    const double width = profile_.x[next] - profile_.x[node];
    const Complex before = wave.psi;
    const double eta = damping(cell, std::real(energy));
    if (eta > 0) {
      magnus_step<Complex>(profile_.cells[cell], width, transverse_, energy,
                           energy + Complex(0, eta), wave.psi, wave.phi);
      if ((cell < profile_.lead_ends[0]) == (side == 0)) {
        wave.outflow += eta * std::abs(width) * (std::norm(before) + std::norm(wave.psi));
      }
    } else {
      magnus_step(profile_.cells[cell], width, transverse_, energy, energy, wave.psi, wave.phi);
    }
    wave.zeros += std::signbit(before.real()) != std::signbit(wave.psi.real());
    if (std::norm(wave.psi) > largest_wave * largest_wave) {
      wave.psi /= largest_wave;
      wave.phi /= largest_wave;
      wave.outflow /= largest_wave * largest_wave;
      ++wave.rescalings;
    }
    node = next;
  }
}

template <class Number>
void Channel::carry_both(Number energy) {
  carry(0, energy, profile_.cells.size());
  carry(1, energy, 0);
}

Complex Channel::wronskian(std::size_t node) const {
  const Wave &left = waves_[0][node], &right = waves_[1][node];
  return (left.psi * right.phi - left.phi * right.psi) / two_over_hbar2;
}

Passage Channel::passage() const {
  const std::size_t node = profile_.lead_ends[0];
  const Wave &left = waves_[0][node], &right = waves_[1][node];
  // Each wave only loses phase on its way in, and 1/G lies in the upper half plane.
  const auto lost = [](const Wave& wave) {
    return pi * wave.zeros - std::atan(wave.psi.imag() / wave.psi.real());
  };
  const Complex turn = wronskian(node) * std::conj(left.psi * right.psi);
  const double flows = left.outflow * right.outflow;
  return {flows > 0 ? flows / std::norm(wronskian(node)) : 0,
          lost(left) + lost(right) - std::atan2(std::abs(turn.imag()), turn.real())};
}

Passage Channel::pass(double energy) {
  for (const int side : {0, 1}) carry(side, energy, profile_.lead_ends[0]);
  return passage();
}

template <class Number>
Complex Channel::overlap(const Wave& a, const Wave& b, std::size_t node, Number energy) const {
  const Complex conduction = a.psi * b.psi;
  if (profile_.has_one_mass) return conduction;
  // The valence part is −∂/∂E of the kinetic energy, from the cells on both sides.
  double along = 0;
  Number across = 0;
  for (const std::size_t cell : {node - 1, node}) {
    if (cell >= profile_.cells.size()) continue;
    const BandPoint& point = profile_.cells[cell][node - cell];
    const Number mass = point.mass_at(energy);
    if (mass == point.least_mass) continue;
    const double share = point.mass_slope * (profile_.x[cell + 1] - profile_.x[cell]);
    along += share;
    across += share * transverse_ * inverse(mass * mass);
  }
  return conduction + (along * (a.phi * b.phi) + across * conduction) *
                          (1 / (2 * profile_.volume(node) * two_over_hbar2));
}

double Channel::weight(const Wave& wave, std::size_t node, double energy) const {
  return overlap(wave, {std::conj(wave.psi), std::conj(wave.phi)}, node, energy).real();
}

bool Channel::is_before_barrier(std::size_t node) const {
  return profile_.emitter() == 0 ? node <= profile_.lead_ends[0] : node >= profile_.lead_ends[1];
}

Passage Channel::pass(double energy, std::vector<double>& crossing) {
  carry_both(energy);
  crossing.resize(profile_.x.size());
  for (std::size_t node = 0; node < crossing.size(); ++node) {
    const int source = is_before_barrier(node) ? 1 - profile_.emitter() : profile_.emitter();
    const double fed =
        waves_[source][node].outflow * weight(waves_[1 - source][node], node, energy);
    crossing[node] = fed > 0 ? fed / (2 * pi * std::norm(wronskian(node))) : 0;
  }
  return passage();
}

void Channel::green(Complex energy, std::vector<Complex>& diagonal) {
  carry_both(energy);
  diagonal.resize(profile_.x.size());
  for (std::size_t node = 0; node < diagonal.size(); ++node) {
    diagonal[node] =
        overlap(waves_[0][node], waves_[1][node], node, energy) * inverse(wronskian(node));
  }
}

std::size_t Channel::peak_node(double energy, bool between_leads) {
  // Just off the real axis, Im G is the state alone.
  std::vector<Complex> diagonal;
  green({energy, 1e-7}, diagonal);
  const auto first = diagonal.begin() + (between_leads ? profile_.lead_ends[0] : 0);
  const auto last = between_leads ? diagonal.begin() + profile_.lead_ends[1] + 1 : diagonal.end();
  return std::ranges::min_element(first, last, {}, [](Complex g) { return g.imag(); }) -
         diagonal.begin();
}

Complex Channel::inverse_green(Complex energy, std::size_t node) {
  for (const int side : {0, 1}) carry(side, energy, node);
  return wronskian(node) / (waves_[0][node].psi * waves_[1][node].psi);
}

SharpState Channel::sharp_state(double energy) {
  constexpr double shift = 1e-9;
  const std::size_t peak = peak_node(energy);
  // The residue of G is |ψ|² of the normalised state.
  const double residue =
      2 * shift /
      std::abs(inverse_green(energy + shift, peak) - inverse_green(energy - shift, peak));
  carry_both(energy);
  SharpState state;
  for (const int side : {0, 1}) {
    state.widths[side] = residue * waves_[side][peak].outflow / std::norm(waves_[side][peak].psi);
  }
  // Each wave is the state only as far as its peak.
  for (std::size_t node = 0; node < profile_.x.size(); ++node) {
    const std::vector<Wave>& waves = waves_[node < peak ? 0 : 1];
    state.density.push_back(
        residue * weight(waves[node], node, energy) / std::norm(waves[peak].psi) *
        std::pow(largest_wave, 2 * (waves[node].rescalings - waves[peak].rescalings)));
  }
  return state;
}

}  // namespace wigner

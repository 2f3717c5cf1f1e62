#include "device/steady/transverse.hpp"

#include <algorithm>
#include <cmath>

extern "C" void dsterf_(const int* n, double* diagonal, double* beside, int* info);

namespace wigner {
namespace {

/// The roots of the orthogonal polynomial of a measure with these weights at these points.
std::vector<double> gauss_nodes(const std::vector<double>& points,
                                const std::vector<double>& weights, int count) {
  std::vector<double> diagonal, beside, previous(points.size()), current(points.size(), 1);
  double last_norm = 1;
  for (int degree = 0; degree < count; ++degree) {
    double norm = 0, moment = 0;
    for (std::size_t i = 0; i < points.size(); ++i) {
      norm += weights[i] * current[i] * current[i];
      moment += weights[i] * current[i] * current[i] * points[i];
    }
    diagonal.push_back(moment / norm);
    if (degree > 0) beside.push_back(std::sqrt(norm / last_norm));
    for (std::size_t i = 0; i < points.size(); ++i) {
      previous[i] = (points[i] - diagonal.back()) * current[i] - norm / last_norm * previous[i];
    }
    previous.swap(current);
    last_norm = norm;
  }
  int info = 0;
  dsterf_(&count, diagonal.data(), beside.data(), &info);
  return diagonal;
}

}  // namespace

ChannelRule::ChannelRule(const Stack& stack, Index channels) : stack_(stack) {
  constexpr int samples = 400;
  const double thermal = stack.gas().thermal_energy();
  std::vector<double> points, weights;
  for (const int side : {0, 1}) {
    const double top = std::max(stack.fermi_level(side), 0.0) + 30 * thermal;
    for (int i = 0; i < samples; ++i) {
      // The electrons with a transverse energy e are a gas in one dimension, with a level e lower.
      const double energy = top * (i + 0.5) / samples;
      double density = 0;
      for (int j = 0; j < 100; ++j) {
        const double along = top * std::pow((j + 0.5) / 100, 2);
        density += 1 / (1 + std::exp((along + energy - stack.fermi_level(side)) / thermal));
      }
      points.push_back(energy * stack.gas(side).mass() / stack.gas().mass());
      weights.push_back(density * std::pow(top * stack.gas(side).mass(), 1.5));
    }
  }
  energies_ = gauss_nodes(points, weights, static_cast<int>(channels));
}

double ChannelRule::supply(Index channel, double k, double level) const {
  const ElectronGas& gas = stack_.gas();
  if (energies_.size() == 1) return gas.supply(k, level);
  const double thermal = gas.thermal_energy();
  const double above = level - gas.material().kinetic_energy({k, 0, 0});
  const double dt = thermal / 2;
  double sum = 0;
  for (double start = 0; start < std::max(above, 0.0) + 36 * thermal; start += dt) {
    for (const double t :
         {start + dt * (0.5 - 0.5 / std::sqrt(3.0)), start + dt * (0.5 + 0.5 / std::sqrt(3.0))}) {
      double term = 1 / (1 + std::exp((t - above) / thermal));
      for (Index other = 0; other < std::ssize(energies_); ++other) {
        if (other != channel)
          term *= (t - energies_[other]) / (energies_[channel] - energies_[other]);
      }
      sum += term * dt / 2;
    }
  }
  return sum * gas.mass() / (pi * std::pow(device_units.hbar, 2));
}

double ChannelRule::inflow(Index channel, double k, int side) const {
  const double rise = energies_[channel] * (stack_.gas().mass() / stack_.gas(side).mass() - 1);
  return supply(channel, k, stack_.fermi_level(side) - rise);
}

}  // namespace wigner

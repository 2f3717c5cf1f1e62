#include "device/stack/medium.hpp"

#include <algorithm>
#include <cmath>

#include "physics/model/fermi_dirac.hpp"

namespace wigner {

double ElectronGas::wavevector(double energy) const {
  return std::sqrt(2 * mass() * std::max(energy, 0.0)) / device_units.hbar;
}

double ElectronGas::supply(double k, double fermi_level) const {
  return fermi_dirac(material_, 1, fermi_level, {k, 0, 0});
}

double ElectronGas::density(double fermi_level) const {
  return Medium{.mass = mass()}.density(fermi_level, temperature());
}

double ElectronGas::screening_energy(double density) const {
  const double fermi_energy = material_.kinetic_energy({std::cbrt(3 * pi * pi * density), 0, 0});
  return std::hypot(thermal_energy(), 2 * fermi_energy / 3);
}

double Medium::kinetic_energy(double k_squared) const {
  const double parabolic = device_units.hbar * device_units.hbar * k_squared / (2 * mass);
  return 2 * parabolic / (1 + std::sqrt(1 + 4 * nonparabolicity * parabolic));
}

double Medium::density(double fermi_level, double temperature) const {
  // n = ∫ k³/3π² (−f') dE with E = k_B T u². The trapezoid rule converges exponentially in u once
  // its step is small beside the Fermi edge, and only that edge needs nodes.
  constexpr double reach = 32;
  const double thermal = device_units.boltzmann * temperature;
  const double level = fermi_level / thermal;
  const double first = std::sqrt(std::max(level - reach, 0.0));
  const double last = std::sqrt(std::max(level, 0.0) + reach);
  const double step = 0.4 / std::sqrt(std::max(level, 0.0) + 4);
  double sum = 0;
  for (int i = 1; first + i * step < last; ++i) {
    const double u = first + i * step;
    const double energy = thermal * u * u;
    const double k = std::sqrt(2 * mass_at(energy) * energy) / device_units.hbar;
    const double tail = std::exp(-std::abs(u * u - level));
    sum += k * k * k * tail / ((1 + tail) * (1 + tail)) * 2 * u;
  }
  return sum * step / (3 * pi * pi);
}

double Medium::neutral_level(double temperature) const {
  const ElectronGas parabolic(mass, temperature);
  double high = chemical_potential_for(parabolic.material(), doping);
  if (nonparabolicity == 0) return high;
  double low = std::min(high, 0.0) - 10 * parabolic.thermal_energy();
  for (int halving = 0; halving < 50; ++halving) {
    const double level = (low + high) / 2;
    (density(level, temperature) < doping ? low : high) = level;
  }
  return high;
}

ElectronGas Medium::neutral_gas(double temperature) const {
  ElectronGas at_edge(mass, temperature);
  if (nonparabolicity == 0) return at_edge;
  const double excess = doping / at_edge.density(neutral_level(temperature));
  return {mass * std::cbrt(excess * excess), temperature};
}

double Medium::screening_length(double temperature) const {
  return std::sqrt(permittivity * ElectronGas(mass, temperature).screening_energy(doping) /
                   (device_units.coulomb * doping));
}

}  // namespace wigner

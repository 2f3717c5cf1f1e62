#include "physics/model/fermi_dirac.hpp"

#include <algorithm>
#include <cmath>

namespace wigner {
namespace {

double occupation(double excess) { return 1 / (1 + std::exp(excess)); }

/// ∫ u^power / (1 + exp(u² − level)) du over the whole line, for an even power. The trapezoid rule
/// converges exponentially once its step is small beside the width of the Fermi edge.
double fermi_integral(int power, double level) {
  const double reach = std::sqrt(std::max(level, 0.0) + 45);
  const auto steps = static_cast<Index>(4 * reach * reach);
  const double step = reach / static_cast<double>(steps);
  double sum = power == 0 ? occupation(-level) : 0;
  for (Index i = 1; i <= steps; ++i) {
    const double u = static_cast<double>(i) * step;
    sum += 2 * std::pow(u, power) * occupation(u * u - level);
  }
  return sum * step;
}

/// The wavenumber along an axis whose kinetic energy is k_B T.
double thermal_wavenumber(const Material& material, int axis) {
  return std::sqrt(2 * material.mass[axis] * material.thermal_energy()) / material.units.hbar;
}

}  // namespace

double fermi_dirac(const Material& material, int dimension, double chemical_potential,
                   const Point& k) {
  const double level =
      (chemical_potential - material.kinetic_energy(k)) / material.thermal_energy();
  if (dimension == 3) return 2 * occupation(-level);
  if (dimension == 2) return thermal_wavenumber(material, 2) / pi * fermi_integral(0, level);
  const double supply = std::max(level, 0.0) + std::log1p(std::exp(-std::abs(level)));
  return thermal_wavenumber(material, 1) * thermal_wavenumber(material, 2) / (2 * pi) * supply;
}

double chemical_potential_for(const Material& material, double density) {
  double states = 1 / (2 * pi * pi);
  for (int axis = 0; axis < max_dimension; ++axis) states *= thermal_wavenumber(material, axis);
  const double wanted = density / states;
  // The Boltzmann gas and the gas at zero temperature bracket the level.
  double low = std::log(2 * wanted / std::sqrt(pi));
  double high = std::pow(1.5 * wanted, 2.0 / 3);
  for (int halving = 0; halving < 70; ++halving) {
    const double level = (low + high) / 2;
    (fermi_integral(2, level) < wanted ? low : high) = level;
  }
  return low * material.thermal_energy();
}

}  // namespace wigner

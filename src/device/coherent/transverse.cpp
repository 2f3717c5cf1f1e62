#include "device/coherent/transverse.hpp"

#include <algorithm>
#include <cmath>

#include "device/coherent/quadrature.hpp"

namespace wigner {
namespace {

using FermiIntegrals = std::array<std::complex<double>, TransverseRule::most_modes + 1>;

/// Entry n is Σ (−1)^(k+1) e^(kx) / k^(n+1), for Re x ≤ 0. Euler's transformation, which takes a
/// binomial mean of the partial sums, makes it converge up to x = 0.
FermiIntegrals fermi_series(std::complex<double> x, std::size_t count) {
  constexpr int plain = 12, averaged = 20;
  static const auto tapers = [] {
    std::array<double, plain + averaged> shares{};
    shares.fill(1);
    double binomial = std::pow(0.5, averaged);
    for (int j = 0; j < averaged; ++j) {
      shares[plain + j] = shares[plain + j - 1] - binomial;
      binomial *= (averaged - j) / (j + 1.0);
    }
    return shares;
  }();
  const std::complex<double> ratio = std::exp(x);
  FermiIntegrals sums{};
  std::complex<double> power = ratio;
  for (int k = 1; k <= plain + averaged && std::norm(power) > 1e-30 * std::norm(ratio); ++k) {
    std::complex<double> term = tapers[k - 1] * power;
    for (std::size_t n = 0; n < count; ++n) sums[n] += term *= 1.0 / k;
    power *= -ratio;
  }
  return sums;
}

/// F_n(x) = ∫ tⁿ/n! / (1 + e^(t − x)) dt over t > 0.
FermiIntegrals fermi_integrals(std::complex<double> x, std::size_t count) {
  if (x.real() <= 0) return fermi_series(x, count);
  // F_n(x) − (−1)ⁿ F_n(−x) is Sommerfeld's polynomial.
  static const FermiIntegrals at_zero = fermi_series(0, FermiIntegrals().size());
  FermiIntegrals found = fermi_series(-x, count), powers{1};
  for (std::size_t n = 0; n < count; ++n) {
    powers[n + 1] = powers[n] * x / (n + 1.0);
    found[n] = powers[n + 1] + (n % 2 == 0 ? found[n] : -found[n]);
    for (std::size_t j = 1; j <= n; j += 2) found[n] += 2.0 * at_zero[j] * powers[n - j];
  }
  return found;
}

}  // namespace

TransverseMode::TransverseMode(const BandPoint& contact, double kinetic_energy)
    : energy(kinetic_energy) {
  const double hbar2 = device_units.hbar * device_units.hbar;
  k_squared = 2 * energy * (contact.mass + contact.mass_slope * energy) / hbar2;
  states = (contact.mass + 2 * contact.mass_slope * energy) / (pi * hbar2);
}

TransverseRule::TransverseRule(const BandPoint& contact, double thermal_energy, double depth,
                               int count)
    : thermal_energy_(thermal_energy) {
  const double reach = count == 1 ? 0 : std::max(depth, 0.0) + 1.5 * count * thermal_energy;
  for (const auto& [node, weight] : gauss_legendre(count))
    modes_.emplace_back(contact, node * reach);
  for (const TransverseMode& mode : modes_) {
    // Lagrange's polynomial in u/k_B T, on the basis tⁿ/n!.
    std::vector<double> terms{mode.states * thermal_energy};
    for (const TransverseMode& other : modes_) {
      if (&other == &mode) continue;
      terms.push_back(0);
      for (std::size_t n = terms.size(); n-- > 0;) {
        const double raised = n > 0 ? static_cast<double>(n) * thermal_energy * terms[n - 1] : 0;
        terms[n] = (raised - other.energy * terms[n]) / (mode.energy - other.energy);
      }
    }
    coefficients_.push_back(terms);
  }
}

std::complex<double> TransverseRule::filling(std::size_t mode, std::complex<double> excess) const {
  const FermiIntegrals integrals = fermi_integrals(-excess / thermal_energy_, modes_.size());
  std::complex<double> sum = 0;
  for (std::size_t n = 0; n < modes_.size(); ++n) sum += coefficients_[mode][n] * integrals[n];
  return sum;
}

}  // namespace wigner

#include "device/electrostatics/electrostatics.hpp"

#include <algorithm>
#include <cmath>

#include "device/electrostatics/dense.hpp"

namespace wigner {

ScreenedPoisson::ScreenedPoisson(const Stack& stack, const Axis& x, double energy_cap)
    : stack_(stack), x_(x), energy_cap_(energy_cap) {
  const double dx = x.spacing();
  for (const double node : x.coordinates()) {
    donors_.push_back(stack.mean_doping(node - dx / 2, node + dx / 2));
    permittivities_.push_back(stack.mean_permittivity(node, node + dx));
  }
}

double ScreenedPoisson::screening_energy(double density) const {
  return std::min(stack_.gas().screening_energy(density), energy_cap_);
}

std::vector<double> ScreenedPoisson::correction(std::span<const double> potential,
                                                std::span<const double> density) const {
  const double charge = device_units.coulomb * x_.spacing() * x_.spacing();
  std::vector<double> change(x_.nodes()), diagonal, beside;
  for (Index i = 1; i < x_.cells; ++i) {
    const double left = permittivities_[i - 1], right = permittivities_[i];
    change[i] = right * (potential[i + 1] - potential[i]) -
                left * (potential[i] - potential[i - 1]) - charge * (donors_[i] - density[i]);
    const double electrons = std::max(density[i], 0.0);
    diagonal.push_back(left + right + charge * electrons / screening_energy(electrons));
    beside.push_back(-right);
  }
  solve_tridiagonal(diagonal, beside, std::span(change).subspan(1, x_.cells - 1));
  const double limit = 2 * screening_energy(std::ranges::max(donors_)) / 3;
  for (double& value : change) value = limit * std::asinh(value / limit);
  return change;
}

std::vector<double> ScreenedPoisson::semiclassical(double bias) const {
  const double from = stack_.active_face(0);
  const double to = stack_.active_face(1);
  const double left_level = stack_.contact(0).band_offset + stack_.fermi_level(0);
  std::vector<double> potential, levels;
  for (const double x : x_.coordinates()) {
    const double share = std::clamp((x - from) / (to - from), 0.0, 1.0);
    potential.push_back(share * stack_.right_potential(bias));
    levels.push_back(left_level - share * bias - stack_.band_offset(x));
  }
  std::vector<double> density(potential.size());
  // This is only a first guess, so it does no harm if the iteration ends early.
  for (int iteration = 0; iteration < 200; ++iteration) {
    for (Index i = 0; i < x_.nodes(); ++i)
      density[i] = stack_.gas().density(levels[i] - potential[i]);
    double largest = 0;
    const std::vector<double> change = correction(potential, density);
    for (Index i = 0; i < x_.nodes(); ++i) {
      potential[i] += change[i];
      largest = std::max(largest, std::abs(change[i]));
    }
    if (largest < 1e-6) break;
  }
  return potential;
}

}  // namespace wigner

#include "device/electrostatics/electrostatics.hpp"

#include <algorithm>
#include <cmath>

#include "device/electrostatics/dense.hpp"

namespace wigner {

ScreenedPoisson::ScreenedPoisson(const Stack& stack, std::vector<double> x, double energy_cap)
    : stack_(stack), x_(std::move(x)), energy_cap_(energy_cap), fixed_charges_(x_.size()) {
  double densest = 0;
  for (std::size_t i = 0; i < x_.size(); ++i) {
    media_.push_back(stack.at(x_[i]));
    media_.back().band_offset = stack.band_offset(x_[i]);
    densest = std::max(densest, screening_energy(i, media_.back().doping));
    if (i + 1 == x_.size()) break;
    capacitances_.push_back(stack.mean_permittivity(x_[i], x_[i + 1]) / (x_[i + 1] - x_[i]));
    if (i > 0) fixed_charges_[i] = stack.fixed_charge(x_[i - 1], x_[i], x_[i + 1]);
  }
  longest_change_ = 2 * densest / 3;
}

double ScreenedPoisson::screening_energy(std::size_t node, double density) const {
  const ElectronGas gas(media_[node].mass, stack_.temperature());
  return std::min(gas.screening_energy(std::max(density, 0.0)), energy_cap_);
}

std::vector<double> ScreenedPoisson::correction(std::span<const double> potential,
                                                std::span<const double> density) const {
  std::vector<double> change(x_.size()), diagonal, beside;
  for (std::size_t i = 1; i + 1 < x_.size(); ++i) {
    const double charge = device_units.coulomb * (x_[i + 1] - x_[i - 1]) / 2;
    const double left = capacitances_[i - 1], right = capacitances_[i];
    change[i] = right * (potential[i + 1] - potential[i]) -
                left * (potential[i] - potential[i - 1]) -
                charge * (fixed_charges_[i] - density[i]);
    const double electrons = std::max(density[i], 0.0);
    diagonal.push_back(left + right + charge * electrons / screening_energy(i, electrons));
    beside.push_back(-right);
  }
  solve_tridiagonal(diagonal, beside, std::span(change).subspan(1, x_.size() - 2));
  for (double& value : change) value = longest_change_ * std::asinh(value / longest_change_);
  return change;
}

std::vector<double> ScreenedPoisson::semiclassical(double bias) const {
  const double from = stack_.active_face(0);
  const double to = stack_.active_face(1);
  const double left_level = stack_.contact(0).band_offset + stack_.fermi_level(0);
  std::vector<double> potential, levels;
  for (std::size_t i = 0; i < x_.size(); ++i) {
    const double share = std::clamp((x_[i] - from) / (to - from), 0.0, 1.0);
    potential.push_back(share * stack_.right_potential(bias));
    levels.push_back(left_level - share * bias - media_[i].band_offset);
  }
  std::vector<double> density(potential.size());
  // This is only a first guess, so it does no harm if the iteration ends early.
  for (int iteration = 0; iteration < 200; ++iteration) {
    for (std::size_t i = 0; i < x_.size(); ++i) {
      density[i] = media_[i].density(levels[i] - potential[i], stack_.temperature());
    }
    double largest = 0;
    const std::vector<double> change = correction(potential, density);
    for (std::size_t i = 0; i < x_.size(); ++i) {
      potential[i] += change[i];
      largest = std::max(largest, std::abs(change[i]));
    }
    if (largest < 1e-6) break;
  }
  return potential;
}

std::vector<double> graded_nodes(const Stack& stack, double from, double to,
                                 const LayerSpacing& spacing) {
  std::vector<double> stops{from};
  for (std::size_t i = 1; i < stack.layers().size(); ++i) {
    const double face = stack.faces()[i];
    if (face > from + 1e-9 && face < to - 1e-9) stops.push_back(face);
  }
  stops.push_back(to);
  std::vector<double> nodes{from};
  for (std::size_t i = 0; i + 1 < stops.size(); ++i) {
    // Cells grow from each end that is a face, alike from both so that a mirror image stays one.
    const bool from_left = i > 0 || from >= stack.inner_face(0);
    const bool from_right = i + 2 < stops.size() || to <= stack.inner_face(1);
    const double reach = (stops[i + 1] - stops[i]) / (from_left && from_right ? 2 : 1);
    const Layer& layer = stack.layers()[stack.layer_at((stops[i] + stops[i + 1]) / 2)];
    std::vector<double> depths{0};
    while (depths.back() < reach * (1 - 1e-9)) {
      depths.push_back(depths.back() + spacing(layer, depths.back()));
    }
    const double scale = reach / depths.back();
    for (std::size_t j = 1; from_left && j < depths.size(); ++j) {
      nodes.push_back(stops[i] + scale * depths[j]);
    }
    for (std::size_t j = depths.size() - 1; from_right && j-- > 0;) {
      nodes.push_back(stops[i + 1] - scale * depths[j]);
    }
  }
  return nodes;
}

std::array<double, 2> screened_span(const Stack& stack, double bias, double tolerance) {
  double inner_charge = 0;
  for (std::size_t i = 1; i < stack.layers().size(); ++i) {
    const Layer& layer = stack.layers()[i];
    inner_charge += std::abs(layer.sheet_charge);
    if (i + 1 < stack.layers().size())
      inner_charge -= std::min(layer.doping, 0.0) * layer.thickness;
  }
  const double drop = stack.right_potential(bias);
  std::array<double, 2> lengths{}, reach{};
  for (const int side : {0, 1}) {
    const Layer& contact = stack.contact(side);
    lengths[side] = contact.screening_length(stack.temperature());
    reach[side] = depletion_depth(contact, std::abs(drop)) + inner_charge / contact.doping +
                  20 * lengths[side];
  }
  const std::vector<double> x =
      graded_nodes(stack, stack.inner_face(0) - reach[0], stack.inner_face(1) + reach[1],
                   [&](const Layer&, double depth) {
                     return std::min(lengths[0], lengths[1]) / 4 + 0.08 * depth;
                   });
  const std::vector<double> potential = ScreenedPoisson(stack, x).semiclassical(bias);
  std::size_t first = 0, last = x.size() - 1;
  while (first + 1 < last && std::abs(potential[first + 1]) < tolerance) ++first;
  while (last > first + 1 && std::abs(potential[last - 1] - drop) < tolerance) --last;
  return {std::min(x[first], stack.inner_face(0) - 5 * lengths[0]),
          std::max(x[last], stack.inner_face(1) + 5 * lengths[1])};
}

}  // namespace wigner

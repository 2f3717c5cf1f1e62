#include "device/stack/stack.hpp"

#include <algorithm>
#include <cmath>

#include "physics/fermi_dirac.hpp"

namespace wigner {

double ElectronGas::wavevector(double energy) const {
  return std::sqrt(2 * mass() * std::max(energy, 0.0)) / device_units.hbar;
}

double ElectronGas::supply(double k, double fermi_level) const {
  return fermi_dirac(material_, 1, fermi_level, {k, 0, 0});
}

double ElectronGas::density(double fermi_level) const {
  constexpr int nodes = 100;
  const double dk = wavevector(std::max(fermi_level, 0.0) + 30 * thermal_energy()) / nodes;
  double sum = 0;
  for (int i = 0; i < nodes; ++i) sum += supply((i + 0.5) * dk, fermi_level);
  return sum * dk / pi;
}

double ElectronGas::screening_energy(double density) const {
  const double fermi_energy = material_.kinetic_energy({std::cbrt(3 * pi * pi * density), 0, 0});
  return std::hypot(thermal_energy(), 2 * fermi_energy / 3);
}

Stack::Stack(std::vector<Layer> layers, const ElectronGas& gas)
    : layers_(std::move(layers)), gas_(gas), faces_{0} {
  for (const Layer& layer : layers_) faces_.push_back(faces_.back() + layer.thickness);
  for (int side : {0, 1})
    fermi_levels_[side] = chemical_potential_for(gas.material(), contact(side).doping);
}

std::vector<BandStep> Stack::band_steps() const {
  std::vector<BandStep> steps;
  for (std::size_t i = 1; i < layers_.size(); ++i) {
    const double height = layers_[i].band_offset - layers_[i - 1].band_offset;
    if (height != 0) steps.push_back({faces_[i], height});
  }
  return steps;
}

double Stack::active_face(int side) const {
  const std::vector<BandStep> steps = band_steps();
  if (steps.size() < 2) return inner_face(side);
  return (side == 0 ? steps.front() : steps.back()).position;
}

double Stack::lead_share(double x) const {
  constexpr double rise = 2;
  const double depth = std::max({active_face(0) - x, x - active_face(1), 0.0}) / rise;
  return -std::expm1(-depth * depth);
}

template <class Property>
double Stack::mean(double from, double to, Property property) const {
  double sum = 0;
  for (std::size_t i = 0; i < layers_.size(); ++i) {
    const double begin = i == 0 ? from : std::max(from, faces_[i]);
    const double end = i + 1 == layers_.size() ? to : std::min(to, faces_[i + 1]);
    if (end > begin) sum += property(layers_[i]) * ((end - begin) / (to - from));
  }
  return sum;
}

double Stack::band_offset(double x) const {
  constexpr double rounding = 1e-9;
  double offset = contact(0).band_offset;
  for (std::size_t i = 1; i < layers_.size() && x > faces_[i] - rounding; ++i) {
    offset =
        x < faces_[i] + rounding ? (offset + layers_[i].band_offset) / 2 : layers_[i].band_offset;
  }
  return offset;
}

double Stack::mean_doping(double from, double to) const {
  return mean(from, to, [](const Layer& layer) { return layer.doping; });
}

double Stack::mean_permittivity(double from, double to) const {
  return 1 / mean(from, to, [](const Layer& layer) { return 1 / layer.permittivity; });
}

double Stack::right_potential(double bias) const {
  const auto level = [&](int side) { return contact(side).band_offset + fermi_level(side); };
  return level(0) - level(1) - bias;
}

double Stack::linear_share(double x) const {
  return std::clamp((x - inner_face(0)) / (inner_face(1) - inner_face(0)), 0.0, 1.0);
}

}  // namespace wigner

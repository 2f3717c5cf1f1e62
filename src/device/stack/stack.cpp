#include "device/stack/stack.hpp"

#include <algorithm>
#include <cmath>

namespace wigner {

Stack::Stack(std::vector<Layer> rows, const ElectronGas& gas) {
  for (Layer& row : rows) {
    if (row.mass == 0) row.mass = gas.mass();
  }
  layers_ = merge_layers(rows);
  arrange(0, gas.temperature());
}

void Stack::arrange(double origin, double temperature) {
  faces_ = {origin};
  for (const Layer& layer : layers_) faces_.push_back(faces_.back() + layer.thickness);
  std::vector<double> changes;
  for (std::size_t i = 1; i < layers_.size(); ++i) {
    const Layer &left = layers_[i - 1], &right = layers_[i];
    if (left.grade || right.grade || left.band_offset != right.band_offset ||
        left.mass != right.mass) {
      changes.push_back(faces_[i]);
    }
  }
  if (changes.size() < 2) changes = {inner_face(0), inner_face(1)};
  active_faces_ = {changes.front(), changes.back()};
  for (const int side : {0, 1}) {
    fermi_levels_[side] = contact(side).neutral_level(temperature);
    gases_[side] = contact(side).neutral_gas(temperature);
  }
}

Stack Stack::without_caps(double voltage) const {
  const auto first = layers_.begin() + find_reservoir(layers_, 0, temperature(), voltage);
  const auto last = layers_.begin() + find_reservoir(layers_, 1, temperature(), voltage);
  Stack core = *this;
  core.caps_[0].insert(core.caps_[0].end(), layers_.begin(), first);
  core.caps_[1].insert(core.caps_[1].begin(), last + 1, layers_.end());
  core.layers_.assign(first, last + 1);
  core.layers_.front().sheet_charge = 0;
  core.arrange(faces_[first - layers_.begin()], temperature());
  return core;
}

double Stack::weaker_inflow() const {
  const int side = contact(1).doping < contact(0).doping ? 1 : 0;
  return amperes_per_cm2 * lighter_doping() * gas(side).typical_speed(lighter_doping()) / 4;
}

std::vector<BandStep> Stack::band_steps() const {
  std::vector<BandStep> steps;
  for (std::size_t i = 1; i < layers_.size(); ++i) {
    const double height = layers_[i].band_offset - layers_[i - 1].at_face(1).band_offset;
    if (std::abs(height) > 1e-12) steps.push_back({faces_[i], height});
  }
  return steps;
}

double Stack::lead_share(double x) const {
  constexpr double rise = 2;
  const double depth = std::max({active_face(0) - x, x - active_face(1), 0.0}) / rise;
  return -std::expm1(-depth * depth);
}

bool Stack::has_one_mass() const {
  return std::ranges::all_of(layers_, [&](const Layer& layer) {
    return layer.mass == contact(0).mass && layer.at_face(1).mass == layer.mass &&
           layer.nonparabolicity == 0;
  });
}

std::size_t Stack::layer_at(double x) const {
  return std::upper_bound(faces_.begin() + 1, faces_.end() - 1, x) - (faces_.begin() + 1);
}

Medium Stack::at(double x) const {
  const std::size_t i = layer_at(x);
  return layers_[i].at(x - faces_[i]);
}

double Stack::band_offset(double x) const {
  constexpr double rounding = 1e-9;
  return (at(x - rounding).band_offset + at(x + rounding).band_offset) / 2;
}

template <class Property>
double Stack::integral(double from, double to, Property property) const {
  const std::size_t first = layer_at(from), last = layer_at(to);
  double sum = 0;
  for (std::size_t i = first; i <= last; ++i) {
    const double begin = i == first ? from : faces_[i];
    const double width = (i == last ? to : faces_[i + 1]) - begin;
    for (const double gauss_node : {0.5 - 0.5 / std::sqrt(3.0), 0.5 + 0.5 / std::sqrt(3.0)}) {
      sum += width / 2 * property(layers_[i].at(begin + gauss_node * width - faces_[i]));
    }
  }
  return sum;
}

double Stack::elastance(double from, double to) const {
  return integral(from, to, [](const Medium& medium) { return 1 / medium.permittivity; });
}

double Stack::mean_doping(double from, double to) const {
  return integral(from, to, [](const Medium& medium) { return medium.doping; }) / (to - from);
}

double Stack::mean_permittivity(double from, double to) const {
  return (to - from) / elastance(from, to);
}

double Stack::fixed_charge(double before, double x, double after) const {
  double sheets = 0;
  for (std::size_t i = layer_at(before) + 1; i <= layer_at(after); ++i) {
    const double face = faces_[i];
    sheets += layers_[i].sheet_charge * (face < x ? elastance(before, face) / elastance(before, x)
                                                  : elastance(face, after) / elastance(x, after));
  }
  return mean_doping((before + x) / 2, (x + after) / 2) + 2 * sheets / (after - before);
}

double Stack::right_potential(double bias) const {
  const auto level = [&](int side) { return contact(side).band_offset + fermi_level(side); };
  return level(0) - level(1) - bias;
}

double Stack::linear_share(double x) const {
  return std::clamp((x - inner_face(0)) / (inner_face(1) - inner_face(0)), 0.0, 1.0);
}

}  // namespace wigner

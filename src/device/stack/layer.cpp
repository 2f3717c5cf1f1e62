#include "device/stack/layer.hpp"

#include <algorithm>
#include <cmath>
#include <span>

namespace wigner {
namespace {

bool are_alike(const Medium& a, const Medium& b) {
  const auto agree = [&](double Medium::*figure, double floor) {
    return std::abs(a.*figure - b.*figure) <= 1e-6 * std::abs(a.*figure) + floor;
  };
  return agree(&Medium::band_offset, 1e-9) && agree(&Medium::doping, 1e-12) &&
         agree(&Medium::permittivity, 0) && agree(&Medium::mass, 0) &&
         agree(&Medium::nonparabolicity, 0) && agree(&Medium::mobility, 0);
}

bool continues(const Layer& first, const Layer& next) {
  if (next.sheet_charge != 0) return false;
  return std::ranges::all_of(std::array{0.0, 0.5, 1.0}, [&](double share) {
    const double depth = share * next.thickness;
    return are_alike(first.at(first.thickness + depth), next.at(depth));
  });
}

std::vector<Layer> merge_run(std::span<const Layer> rows) {
  std::vector<Layer> layers;
  for (const Layer& row : rows) {
    if (layers.empty() || !continues(layers.back(), row)) {
      layers.push_back(row);
      continue;
    }
    Layer& last = layers.back();
    last.thickness += row.thickness;
    if (!last.name.ends_with(row.name)) last.name += (last.name.empty() ? "" : " + ") + row.name;
    // "A to B" and "B to C" make "A to C".
    const auto from = last.material.find(" to "), to = row.material.find(" to ");
    if (from != std::string::npos && to != std::string::npos) {
      last.material = last.material.substr(0, from) + row.material.substr(to);
    }
  }
  return layers;
}

}  // namespace

std::vector<Layer> merge_layers(const std::vector<Layer>& rows) {
  std::vector<Layer> layers = merge_run(rows);
  if (layers.size() >= 3) return layers;
  layers = merge_run(std::span(rows).subspan(1, rows.size() - 2));
  layers.insert(layers.begin(), rows.front());
  layers.push_back(rows.back());
  return layers;
}

double depletion_depth(const Medium& medium, double voltage, double gap) {
  const double alone = 2 * medium.permittivity * voltage / (device_units.coulomb * medium.doping);
  return std::sqrt(gap * gap + alone) - gap;
}

std::size_t find_reservoir(const std::vector<Layer>& layers, int side, double temperature,
                           double voltage) {
  const std::size_t count = layers.size();
  const auto index = [&](std::size_t depth) { return side == 0 ? depth : count - 1 - depth; };
  const auto step_inside = [&](std::size_t depth) {
    return layers[index(depth + 1)].at_face(side).band_offset -
           layers[index(depth)].at_face(1 - side).band_offset;
  };
  double gap = 0, largest_sheet = 0;
  for (const Layer& layer : layers) {
    if (layer.doping <= 0) gap += layer.thickness;
    if (voltage > 0) largest_sheet = std::max(largest_sheet, std::abs(layer.sheet_charge));
  }

  // The walk inwards ends at the device: a layer that is undoped or a barrier.
  constexpr double slight = 1e-3;  // eV
  std::size_t found = 0;
  bool has_crossed_step = false;
  for (std::size_t depth = 1; depth + 1 < count; ++depth) {
    const Layer& layer = layers[index(depth)];
    const bool is_barrier = step_inside(depth - 1) > slight && step_inside(depth) < -slight;
    if (layer.doping <= 0 || is_barrier) return index(found);
    has_crossed_step |= layer.grade || std::abs(step_inside(depth - 1)) > slight;
    // A junction of two materials is ohmic only if it is doped to degeneracy.
    if (layer.grade || (has_crossed_step && layer.neutral_level(temperature) < 0)) continue;
    // Over these screening lengths, what the cap does to the band falls to 1%.
    const double needed = std::log(100.0) * layer.screening_length(temperature) +
                          depletion_depth(layer, voltage, gap) + largest_sheet / layer.doping;
    if (layer.thickness >= needed) found = depth;
  }
  return index(0);  // the doped layers are themselves the device
}

}  // namespace wigner

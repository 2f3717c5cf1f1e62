#include "physics/sweep/gradient_probe.hpp"

#include <algorithm>
#include <cmath>

#include "kernels/columns.hpp"
#include "parallel/decomposition.hpp"

namespace wigner {
namespace {

/// Three nodes have the modes 0 and ±η.
Mesh probing_mesh(const Mesh& space) {
  std::vector<Axis> axes;
  for (const Axis& axis : space.axes()) {
    const double eta = axis.spacing() / 512;
    axes.push_back({0, 2 * pi / eta, 3, true});
  }
  return Mesh(axes);
}

}  // namespace

GradientProbe::GradientProbe(const Mesh& space, const TileLayout& waves)
    : layout_(probing_mesh(space)), multiples_(waves.pairs().size()) {
  for (Index pair = 0; pair < std::ssize(layout_.pairs()); ++pair) {
    const Point probe = layout_.odd_frequency(layout_.pairs()[pair].plus);
    if (std::count(probe.begin(), probe.end(), 0.0) != max_dimension - 1) continue;
    const auto axis =
        std::find_if(probe.begin(), probe.end(), [](double eta) { return eta != 0; }) -
        probe.begin();
    pairs_[axis] = pair;
    for (std::size_t p = 0; p < multiples_.size(); ++p) {
      multiples_[p][axis] = waves.odd_frequency(waves.pairs()[p].plus)[axis] / probe[axis];
      largest_multiple_[axis] = std::max(largest_multiple_[axis], std::abs(multiples_[p][axis]));
    }
  }
}

double GradientProbe::extend(const double* probed, double* differences) const {
  std::array<double, max_dimension * tile_width> components{};
  std::array<double, tile_width> largest{};
  for (int axis = 0; axis < layout_.mesh().dimension(); ++axis) {
    for (Index column = 0; column < tile_width; ++column) {
      const double value = probed[pairs_[axis] * tile_width + column];
      components[axis * tile_width + column] = value;
      largest[column] += largest_multiple_[axis] * std::abs(value);
    }
  }
  if (differences != nullptr) kernels::dot_products(multiples_, components.data(), differences);
  return *std::max_element(largest.begin(), largest.end());
}

}  // namespace wigner

#include "core/grid.hpp"

#include <algorithm>
#include <cmath>

namespace wigner {

std::vector<double> Axis::coordinates() const {
  std::vector<double> values(nodes());
  for (Index i = 0; i < nodes(); ++i) values[i] = node(i);
  return values;
}

Index Mesh::size() const { return stride(-1); }

Index Mesh::stride(int axis) const {
  Index product = 1;
  for (int later = axis + 1; later < dimension(); ++later) product *= axes_[later].nodes();
  return product;
}

double Mesh::cell_volume() const {
  double volume = 1;
  for (const Axis& axis : axes_) volume *= axis.spacing();
  return volume;
}

bool Mesh::fully_periodic() const {
  return std::all_of(axes_.begin(), axes_.end(), [](const Axis& axis) { return axis.periodic; });
}

MultiIndex Mesh::unflatten(Index flat) const {
  MultiIndex index{};
  for (int axis = dimension() - 1; axis > 0; --axis) {
    index[axis] = flat % axes_[axis].nodes();
    flat /= axes_[axis].nodes();
  }
  index[0] = flat;
  return index;
}

Index Mesh::flatten(const MultiIndex& index) const {
  Index flat = 0;
  for (int axis = 0; axis < dimension(); ++axis) flat = flat * axes_[axis].nodes() + index[axis];
  return flat;
}

Point Mesh::point(Index flat) const {
  const MultiIndex index = unflatten(flat);
  Point coordinates{};
  for (int axis = 0; axis < dimension(); ++axis) coordinates[axis] = axes_[axis].node(index[axis]);
  return coordinates;
}

std::vector<double> Mesh::sample(const SpaceFunction& function, double time) const {
  std::vector<double> values(size());
  for (Index i = 0; i < std::ssize(values); ++i) values[i] = function(point(i), time);
  return values;
}

double Grid::k_weight() const { return k.cell_volume() / std::pow(2 * pi, dimension()); }

}  // namespace wigner

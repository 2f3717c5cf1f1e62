#include "core/region.hpp"

namespace wigner {

Region Region::all_of(const Mesh& mesh) {
  Region region;
  for (int axis = 0; axis < mesh.dimension(); ++axis) region.along[axis].end = mesh[axis].nodes();
  return region;
}

Index Region::stride(int axis) const {
  Index product = 1;
  for (int later = axis + 1; later < max_dimension; ++later) product *= along[later].size();
  return product;
}

MultiIndex Region::node(Index flat) const {
  MultiIndex index{};
  for (int axis = max_dimension - 1; axis >= 0; --axis) {
    index[axis] = along[axis].begin + flat % along[axis].size();
    flat /= along[axis].size();
  }
  return index;
}

Index Region::entry(const MultiIndex& node) const {
  Index flat = 0;
  for (int axis = 0; axis < max_dimension; ++axis) {
    flat = flat * along[axis].size() + node[axis] - along[axis].begin;
  }
  return flat;
}

Region Region::refined(int dimension, Index points) const {
  Region result = *this;
  for (int axis = 0; axis < dimension; ++axis) {
    result.along[axis] = {along[axis].begin * points, along[axis].end * points};
  }
  return result;
}

Region Region::overlap(const Region& other) const {
  Region both;
  for (int axis = 0; axis < max_dimension; ++axis) {
    const Index begin = std::max(along[axis].begin, other.along[axis].begin);
    both.along[axis] = {begin, std::max(begin, std::min(along[axis].end, other.along[axis].end))};
  }
  return both;
}

Region Region::moved(const MultiIndex& by) const {
  Region result;
  for (int axis = 0; axis < max_dimension; ++axis) {
    result.along[axis] = {along[axis].begin + by[axis], along[axis].end + by[axis]};
  }
  return result;
}

Point Block::point(Index column) const {
  const MultiIndex index = node(column);
  Point place{};
  for (int axis = 0; axis < dimension(); ++axis) place[axis] = mesh[axis].node(index[axis]);
  return place;
}

std::vector<double> Block::coordinates(int axis) const {
  std::vector<double> values(nodes(axis));
  for (Index i = 0; i < nodes(axis); ++i) values[i] = mesh[axis].node(along[axis].begin + i);
  return values;
}

}  // namespace wigner

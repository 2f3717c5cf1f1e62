#include "physics/model/potential.hpp"

#include <algorithm>
#include <iterator>

namespace wigner {

PointProduct PointProduct::nodes_of(const Block& block) {
  PointProduct points;
  for (int axis = 0; axis < block.dimension(); ++axis) points.axes[axis] = block.coordinates(axis);
  return points;
}

std::vector<double> sample(const Potentials& parts, const PointProduct& points, double time) {
  std::vector<double> values(points.size());
  for (const auto& part : parts) part->add_to(points, time, values);
  return values;
}

Potentials select_by_time_dependence(const Potentials& parts, bool depends_on_time) {
  Potentials selected;
  std::copy_if(parts.begin(), parts.end(), std::back_inserter(selected),
               [&](const auto& part) { return part->depends_on_time() == depends_on_time; });
  return selected;
}

}  // namespace wigner

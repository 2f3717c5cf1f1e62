#include "physics/potential.hpp"

#include <algorithm>
#include <iterator>
#include <utility>

namespace wigner {
namespace {

class FunctionPotential final : public Potential {
 public:
  FunctionPotential(SpaceFunction function, bool depends_on_time)
      : function_(std::move(function)), depends_on_time_(depends_on_time) {}

  void add_to(const PointProduct& points, double time, std::span<double> values) const override {
    auto value = values.begin();
    for (const double x : points.axes[0]) {
      for (const double y : points.axes[1]) {
        for (const double z : points.axes[2]) *value++ += function_({x, y, z}, time);
      }
    }
  }

  bool depends_on_time() const override { return depends_on_time_; }

 private:
  SpaceFunction function_;
  bool depends_on_time_;
};

class GradientCorrected final : public Potential {
 public:
  GradientCorrected(Potentials parts, Mesh space, const Point& weights)
      : parts_(std::move(parts)), space_(std::move(space)), weights_(weights) {}

  void add_to(const PointProduct& points, double time, std::span<double> values) const override {
    for (const auto& part : parts_) part->add_to(points, time, values);
    for (int axis = 0; axis < space_.dimension(); ++axis) {
      const double reach = space_[axis].spacing() / 1024;
      const auto moved = [&](double distance) {
        PointProduct others = points;
        for (double& coordinate : others.axes[axis]) coordinate += distance;
        return sample(parts_, others, time);
      };
      const std::vector<double> ahead = moved(reach);
      const std::vector<double> behind = moved(-reach);
      for (std::size_t i = 0; i < values.size(); ++i) {
        const double slope = (ahead[i] - behind[i]) / (2 * reach);
        values[i] -= weights_[axis] * slope * slope;
      }
    }
  }

  bool depends_on_time() const override { return !select_by_time_dependence(parts_, true).empty(); }

 private:
  Potentials parts_;
  Mesh space_;
  Point weights_;
};

}  // namespace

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

std::shared_ptr<const Potential> function_potential(SpaceFunction function, bool depends_on_time) {
  return std::make_shared<FunctionPotential>(std::move(function), depends_on_time);
}

std::shared_ptr<const Potential> gradient_corrected(Potentials parts, const Mesh& space,
                                                    const Point& weights) {
  return std::make_shared<GradientCorrected>(std::move(parts), space, weights);
}

}  // namespace wigner

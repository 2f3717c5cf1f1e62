#include <utility>

#include "physics/potentials/potentials.hpp"

namespace wigner {
namespace {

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

std::shared_ptr<const Potential> gradient_corrected(Potentials parts, const Mesh& space,
                                                    const Point& weights) {
  return std::make_shared<GradientCorrected>(std::move(parts), space, weights);
}

}  // namespace wigner

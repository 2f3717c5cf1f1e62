#include <utility>

#include "physics/potentials/potentials.hpp"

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

void read_functions(const Reading& reading, const Section& table, Potentials& parts) {
  if (table.has("expression")) {
    const Formula formula =
        table.space_function("expression", reading.model.grid.dimension(), true);
    parts.push_back(function_potential(formula.function, formula.depends_on_time));
  }
  if (table.has("file")) {
    parts.push_back(function_potential(
        reading.files.profile(table, "file", Quantity::energy, reading.model), false));
  }
}

}  // namespace

std::shared_ptr<const Potential> function_potential(SpaceFunction function, bool depends_on_time) {
  return std::make_shared<FunctionPotential>(std::move(function), depends_on_time);
}

PotentialKind function_potential_kind() {
  return {{{"potential.expression", "a smooth formula in x and t"},
           {"potential.file", "a table or an HDF5 array"},
           {"potential.columns", "the columns and units of that table, in place of its header"},
           {"potential.dataset", "which array of an HDF5 file"}},
          read_functions};
}

}  // namespace wigner

#include <algorithm>
#include <utility>

#include "parallel/lone_failure.hpp"
#include "physics/model/supplied.hpp"
#include "physics/potentials/potentials.hpp"
#include "tables/interpolation.hpp"

namespace wigner {
namespace {

/// Hands whole sets of points to the caller's function.
class SuppliedPotential final : public Potential {
 public:
  SuppliedPotential(SuppliedValues supplied, int dimension, Communicator ranks)
      : supplied_(std::move(supplied)), dimension_(dimension), ranks_(std::move(ranks)) {}

  void add_to(const PointProduct& points, double time, std::span<double> values) const override {
    const auto add = [&] {
      const Coordinates axes(points.axes.begin(), points.axes.begin() + dimension_);
      const std::vector<double> own = supplied_.evaluate("potential", axes, 0, time);
      std::ranges::transform(own, values, values.begin(), std::plus());
    };
    // It may fail on any one rank. Outside `agree`, all ranks sample a potential equally often.
    if (SharedFailure::is_arranged()) return add();
    ranks_.agree(add);
  }

  bool depends_on_time() const override { return supplied_.depends_on_time; }

 private:
  SuppliedValues supplied_;
  int dimension_;
  Communicator ranks_;
};

void read_supplied_potential(const Reading& reading, const Section& table, Potentials& parts) {
  if (!table.has("supplied")) return;
  const Mesh& space = reading.model.grid.x;
  const SuppliedValues& supplied =
      find_supplied(reading.deck.supplied(), &Supplied::potential, table, space.dimension());
  supplied.identify(table, nodes_of(space), reading.step);
  if (supplied.function) {
    parts.push_back(
        std::make_shared<SuppliedPotential>(supplied, space.dimension(), table.ranks()));
    return;
  }
  const auto spline = std::make_shared<GriddedFunction>(
      supplied.nodes_or("potential", nodes_of(space)), supplied.array, Shape::smooth);
  parts.push_back(function_potential(
      [spline](const Point& x, double /*time*/) { return (*spline)(x); }, false));
}

}  // namespace

PotentialKind supplied_potential_kind() {
  return {{{"potential.supplied", "recorded: the axes of one that Python or C++ gave"}},
          read_supplied_potential};
}

}  // namespace wigner

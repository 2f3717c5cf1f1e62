#include <algorithm>
#include <utility>

#include "physics/states/states.hpp"

namespace wigner {
namespace {

class FunctionState final : public InitialState {
 public:
  explicit FunctionState(PhaseFunction w) : w_(std::move(w)) {}

  void fill(TileSweep& sweep, Field& w) const override {
    const Domain& domain = sweep.domain();
    std::vector<Point> places(w.columns());
    for (Index column = 0; column < w.columns(); ++column)
      places[column] = domain.block.point(column);
    domain.communicator.agree([&] {
      for (Index k = w.rows().begin; k < w.rows().end; ++k) {
        const Point wavevector = domain.grid.k.point(k);
        w.write_row(k, [&](std::span<double> row) {
          std::ranges::transform(places, row.begin(),
                                 [&](const Point& x) { return w_(x, wavevector); });
        });
      }
    });
  }

  std::optional<Whereabouts> whereabouts(const Search& search) const override {
    return locate(w_, search);
  }

 private:
  PhaseFunction w_;
};

}  // namespace

std::shared_ptr<const InitialState> function_state(PhaseFunction w) {
  return std::make_shared<FunctionState>(std::move(w));
}

StateKind function_state_kind() {
  return {"expression",
          {{"initial.w", "a formula in x and k"}},
          [](const Reading& reading, const Section& table) {
            return function_state(table.phase_function("w", reading.model.grid.dimension()));
          }};
}

}  // namespace wigner

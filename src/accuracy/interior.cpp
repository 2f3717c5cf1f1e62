#include "accuracy/interior.hpp"

#include <algorithm>
#include <cmath>

#include "accuracy/error_budget.hpp"

namespace wigner {
namespace {

/// Widens the interval to where the third derivative of V, which alone can reflect a wave that a
/// particle would follow, is above this share of its peak. It looks along one line.
void cover_scatterers(const Request& request, const Point& through, int axis, Interval range,
                      double spacing, double share, Interval& covered) {
  constexpr double most_points = 20000;
  const double h = std::max(spacing, (range.to - range.from) / most_points);
  PointProduct points{{{{through[0]}, {through[1]}, {through[2]}}}};
  std::vector<double>& places = points.axes[axis];
  places.resize(static_cast<std::size_t>((range.to - range.from) / h) + 4);
  for (std::size_t i = 0; i < places.size(); ++i)
    places[i] = range.from + h * static_cast<double>(i);
  for (const double time : {0.0, 0.37 * request.end(), 0.71 * request.end()}) {
    std::vector<double> v(places.size());
    for (const auto& part : request.physics().potentials) part->add_as_given(points, time, v);
    std::vector<double> third(v.size() - 3);
    for (std::size_t i = 0; i < third.size(); ++i) {
      const double difference = std::abs(v[i + 3] - 3 * v[i + 2] + 3 * v[i + 1] - v[i]);
      third[i] = difference > 1e-11 * std::abs(v[i]) ? difference : 0;
    }
    const double least = share * std::ranges::max(third);
    for (std::size_t i = 0; i < third.size(); ++i) {
      if (third[i] > least)
        covered = {std::min(covered.from, places[i]), std::max(covered.to, places[i + 3])};
    }
  }
}

}  // namespace

void place_layers(const Request& request, const PerSide<Tail>& initial,
                  const PerSide<double>& turns, int axis, Plan& plan) {
  const std::array<AxisSide, 2> ends{{{axis, Side::x_min}, {axis, Side::x_max}}};
  const double share = ErrorBudget(request.tolerance()).side;
  Point centre{};
  for (int a = 0; a < request.dimension(); ++a)
    centre[a] = (initial[{a, Side::x_max}].reach(0.5) - initial[{a, Side::x_min}].reach(0.5)) / 2;
  const double spacing = pi / plan.reach[{axis, Side::detail}];
  Point fastest{};
  fastest[axis] = std::max(plan.reach[{axis, Side::k_min}], plan.reach[{axis, Side::k_max}]);
  const double flight =
      std::abs(request.physics().transport.velocity(fastest)[axis]) * request.end();
  Interval core{-initial[ends[0]].reach(share), initial[ends[1]].reach(share)};
  const Interval range{core.from - flight, core.to + flight};
  for (const Point& through : {centre, Point{}}) {
    cover_scatterers(request, through, axis, range, spacing / 2, std::sqrt(share), core);
  }

  const std::array reaches{std::max(-core.from, turns[ends[0]]), std::max(core.to, turns[ends[1]])};
  plan.layers[axis] = request.gives("absorber.width")
                          ? request.physics().absorber.widths[axis]
                          : std::max((reaches[0] + reaches[1]) / 4, 10 * spacing);
  double length = -2 * plan.layers[axis];
  for (const int end : {0, 1}) {
    plan.reach[ends[end]] = request.is_free(ends[end]) ? reaches[end] + plan.layers[axis]
                                                       : request.given_reach(ends[end]);
    length += plan.reach[ends[end]];
  }
  double& coherence = plan.reach[{axis, Side::coherence}];
  if (length > 0) coherence = std::min(coherence, length);
}

}  // namespace wigner

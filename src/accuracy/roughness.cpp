#include "accuracy/roughness.hpp"

#include <algorithm>
#include <cmath>

namespace wigner {
namespace {

struct Turn {
  double place = 0;
  double size = 0;  ///< of the slope
  double jump = 0;  ///< of V
};

/// Closes in on the place where V bends most unevenly. A kink turns the slope as much within a
/// short interval as within a long one; a curve does so less, and a jump more.
Turn kink_on_line(const Potentials& parts, const Point& through, int axis, const Axis& line,
                  double time) {
  constexpr int zooms = 5;
  constexpr int first_intervals = 2003;
  PointProduct points{{{{through[0]}, {through[1]}, {through[2]}}}};
  std::vector<double>& places = points.axes[axis];
  double from = line.min;
  double h = line.length() / first_intervals;
  double noise = 0;
  std::array<double, zooms + 1> turns{};
  for (int zoom = 0; zoom <= zooms; ++zoom, h /= 4) {
    places.resize(zoom == 0 ? first_intervals : 40);
    for (std::size_t i = 0; i < places.size(); ++i) places[i] = from + h * static_cast<double>(i);
    const std::vector<double> v = sample(parts, points, time);
    for (const double value : v) noise = std::max(noise, 1e-13 * std::abs(value));
    const auto rise = [&](std::size_t i) { return v[i + 1] - v[i]; };
    for (std::size_t i = 0; i + 7 < v.size(); ++i) {
      // Across two intervals, less what the curve does on either side.
      const double bend = std::abs(rise(i + 6) - rise(i) - 3 * (rise(i + 4) - rise(i + 2))) / 2;
      if (bend <= std::max(noise, turns[zoom] * h)) continue;
      turns[zoom] = bend / h;
      from = places[i] - h;
    }
  }
  const double growth = turns[zooms] / std::max(turns[zooms - 2], 1e-300);
  return {from, growth > 0.5 && growth < 2 ? turns[zooms] : 0,
          growth > 8 && growth < 32 ? turns[zooms] * 4 * h / 1.5 : 0};
}

Kink kink_of(const Turn& turn, const Material& material, int axis, double length, double duration) {
  const double dwelling = duration / (length * material.units.hbar);
  if (turn.jump == 0) return {turn.place, turn.size * dwelling / 4};
  // Under a high one the wave decays as e^(−κx), however long it stays.
  const double kappa = std::sqrt(2 * material.mass[axis] * turn.jump) / material.units.hbar;
  return {turn.place, std::min(kappa / 2, 6 * turn.jump * dwelling), 1};
}

}  // namespace

Kink worst_kink(const Model& model, const Mesh& domain, int axis, double duration) {
  const Axis& line = domain[axis];
  const double typical_spacing = line.length() / 100;
  const bool changes = !select_by_time_dependence(model.potentials, true).empty();
  Kink worst;
  for (const double share : {0.5, 0.37, 0.63}) {
    Point through{};
    for (int a = 0; a < domain.dimension(); ++a)
      through[a] = std::lerp(domain[a].min, domain[a].max, share);
    for (int look = 0; look < (changes ? 2 : 1); ++look) {
      const Turn turn = kink_on_line(model.potentials, through, axis, line, look * 0.59 * duration);
      const Kink kink = kink_of(turn, model.material, axis, line.length(), duration);
      if (kink.error(typical_spacing) > worst.error(typical_spacing)) worst = kink;
    }
    if (domain.dimension() == 1) break;
  }
  return worst;
}

Rounding::Rounding(const Model& model, int axis, const Kink& kink)
    : half_range_(model.grid.k[axis].length() / 2) {
  const double per_energy = 2 * model.material.mass[axis] / std::pow(model.material.units.hbar, 2);
  for (const auto& part : model.potentials) {
    const std::optional<PotentialEdge> edge = part->edge_along(axis);
    if (!edge) continue;
    terms_.push_back(
        {per_energy * edge->strength / std::pow(edge->cutoff, edge->order), edge->order});
    bandwidth_ = std::max(bandwidth_, edge->cutoff / half_range_);
  }
  terms_.push_back({kink.error(pi / (2 * half_range_)), static_cast<double>(kink.order)});
}

double Rounding::error() const {
  double worst = 0;
  for (const Term& term : terms_) worst = std::max(worst, term.error);
  return worst;
}

double Rounding::half_range_for(double error) const {
  double growth = 0;
  for (const Term& term : terms_)
    growth = std::max(growth, std::pow(term.error / error, 1 / term.order));
  return growth * half_range_;
}

}  // namespace wigner

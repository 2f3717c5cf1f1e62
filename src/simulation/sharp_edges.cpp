#include "simulation/sharp_edges.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace wigner {
namespace {

struct Edge {
  double height = 0;
  double place = 0;
  bool is_jump = false;
};

/// Whether a good part of a change of this height is left when its interval has shrunk to nothing.
template <class Sample>
bool survives_zooming(const Sample& along_line, double from, double width, double height) {
  constexpr int parts = 8;
  double change = 0;
  for (int zoom = 0; zoom < 5; ++zoom) {
    width /= parts;
    std::vector<double> places(parts + 1);
    for (int j = 0; j <= parts; ++j) places[j] = from + width * j;
    const std::vector<double> values = along_line(places);
    change = 0;
    for (int j = 0; j < parts; ++j) {
      if (std::abs(values[j + 1] - values[j]) <= change) continue;
      change = std::abs(values[j + 1] - values[j]);
      from = places[j];
    }
  }
  return change > height / 4;
}

/// The highest jump along the line through a point: a change that keeps most of its size when its
/// interval shrinks from a quarter of a cell to a thirty-second. A slope keeps an eighth.
Edge highest_edge(const Problem& problem, const Point& through, int axis, double time) {
  const Axis& line = problem.grid.x[axis];
  const auto along_line = [&](std::vector<double> places) {
    PointProduct points;
    for (int a = 0; a < problem.grid.dimension(); ++a) points.axes[a] = {through[a]};
    points.axes[axis] = std::move(places);
    return sample(problem.potentials, points, time);
  };
  // Off the nodes, where a step function has half its height.
  const double start = line.min + problem.absorber.widths[axis] + 0.013 * line.spacing();
  const double stop = line.max - problem.absorber.widths[axis];
  const double h = line.spacing() / 4;
  std::vector<double> places;
  while (start + h * static_cast<double>(places.size()) < stop)
    places.push_back(start + h * static_cast<double>(places.size()));
  const std::vector<double> values = along_line(places);
  const auto change = [&](std::size_t i) { return values[i + 1] - values[i]; };
  Edge highest;
  for (std::size_t i = 2; i + 3 < values.size(); ++i) {
    const double slope = (change(i - 2) + change(i + 2)) / 2;
    const double excess = std::abs(change(i) - slope);
    if (excess <= std::max(highest.height, std::abs(change(i - 2) - change(i + 2)))) continue;
    std::vector<double> finer(9);
    for (int j = 0; j < 9; ++j) finer[j] = places[i] + h * j / 8;
    const std::vector<double> close = along_line(finer);
    for (int j = 0; j < 8; ++j) {
      if (std::abs(close[j + 1] - close[j] - slope / 8) > excess / 3) highest = {excess, finer[j]};
    }
  }
  if (highest.height > 0)
    highest.is_jump = survives_zooming(along_line, highest.place, h / 8, highest.height);
  return highest;
}

/// Points on lines along the axis: nine across each other axis in 2D, and five in 3D.
std::vector<Point> lines_along(const Mesh& space, int axis) {
  const int count = space.dimension() == 2 ? 9 : 5;
  std::vector<Point> points(1);
  for (int other = 0; other < space.dimension(); ++other) {
    if (other == axis) continue;
    std::vector<Point> spread;
    for (Point point : points) {
      for (int i = 0; i < count; ++i) {
        point[other] = std::lerp(space[other].min, space[other].max, (i + 0.5) / count);
        spread.push_back(point);
      }
    }
    points = std::move(spread);
  }
  return points;
}

}  // namespace

std::optional<SharpEdge> find_sharp_edge(const Problem& problem) {
  const Material& material = problem.material;
  const bool changes = !select_by_time_dependence(problem.potentials, true).empty();
  for (int half = 0; !problem.potentials.empty() && half <= (changes ? 2 : 0); ++half) {
    const double time = problem.time_at(problem.steps) * half / 2;
    for (int axis = 0; axis < problem.grid.dimension(); ++axis) {
      for (const Point& through : lines_along(problem.grid.x, axis)) {
        const Edge edge = highest_edge(problem, through, axis, time);
        // Sampling moves the edge by up to half a cell, and a wave under it decays as e^(−κx).
        const double kappa = std::sqrt(2 * material.mass[axis] * edge.height) / material.units.hbar;
        const double dx = problem.grid.x[axis].spacing();
        if (kappa * dx / 2 < 1e-2) continue;
        return SharpEdge{axis, std::round(edge.place / dx * 8) * dx / 8 + 0.0, edge.height,
                         kappa * dx / 2, edge.is_jump};
      }
    }
  }
  return {};
}

std::optional<std::string> sharp_edge_warning(const Problem& problem) {
  // With a tolerance, the run's estimate counts it.
  const std::optional<SharpEdge> edge = find_sharp_edge(problem);
  if (!edge || problem.tolerance > 0) return {};
  return fmt::format(
      "the potential jumps by {:.3g} at {} = {:.3g}. The grid cannot place such an edge within a "
      "cell, so what passes it may be off by {:.3g}%, and more cells help slowly; write it as a "
      "[[potential.barrier]], or round it over a few cells",
      edge->height, space_names[edge->axis], edge->place,
      std::round(100 * std::min(1.0, edge->error)));
}

}  // namespace wigner

#include "physics/states/levels/box.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "wigner/errors.hpp"

namespace wigner {
namespace {

constexpr double most_nodes_along_an_axis = 8192;
constexpr double most_box_nodes = 1 << 20;

/// The next even length that FFTW is quick on.
Index quick_length(double least) {
  for (auto length = round_up(static_cast<Index>(std::ceil(least - 1e-9)), 2);; length += 2) {
    Index rest = length;
    for (const Index prime : {2, 3, 5, 7}) {
      while (rest % prime == 0) rest /= prime;
    }
    if (rest == 1) return length;
  }
}

/// The largest wavenumber of the box along an axis.
double box_reach(const Model& model, const Potentials& well, int axis) {
  const Grid& grid = model.grid;
  const Axis& k = grid.k[axis];
  // Beyond the k grid a band may fall again, and bring copies of each level.
  if (model.material.band_repeats[axis]) return k.length() / 2;
  const double k_max = std::max(-k.min, k.max);
  if (model.material.band) return k_max;
  constexpr std::array margins{2.0, 1.5, 1.25};
  const bool is_sharp = std::ranges::any_of(well, &Potential::is_band_limited);
  double reach = is_sharp ? 2 * k_max
                          : std::min(margins[grid.dimension() - 1] * k_max,
                                     1.25 * grid.x[axis].max_frequency());
  for (int other = 0; other < grid.dimension(); ++other) {
    Point to_face{};
    to_face[other] = grid.x[other].length() / 2;
    reach += std::abs(cross(model.material.magnetic, to_face)[axis]) / 2;
  }
  return reach;
}

}  // namespace

AxisFlags ring_axes(const Model& model, const Potentials& well) {
  const Mesh& space = model.grid.x;
  const PointProduct nodes = PointProduct::nodes_of(Block(space));
  const std::vector<double> here = sample(well, nodes, 0);
  const auto [least, most] = std::ranges::minmax(here);
  const double tolerance = 1e-6 * (most - least);
  AxisFlags is_ring{};
  for (int axis = 0; axis < space.dimension(); ++axis) {
    if (!space[axis].periodic) continue;
    PointProduct images = nodes;
    for (double& x : images.axes[axis]) x += space[axis].length();
    is_ring[axis] = std::ranges::equal(here, sample(well, images, 0), [&](double a, double b) {
      return std::abs(a - b) <= tolerance;
    });
  }
  return is_ring;
}

WaveBox::WaveBox(const Model& model, const Potentials& well)
    : is_ring(model.material.magnetic == Point{} ? ring_axes(model, well) : AxisFlags{}),
      magnetic(model.material.magnetic) {
  const Mesh& space = model.grid.x;
  std::vector<Axis> axes;
  double nodes = 1;
  for (int axis = 0; axis < space.dimension(); ++axis) {
    const double widening = space.dimension() == 1 ? 1.5 : 1.25;
    double length = space[axis].length() * (is_ring[axis] ? 1 : widening);
    const double spacing = pi / box_reach(model, well, axis);
    const double least = std::max(length / spacing, 4.0);
    nodes *= least;
    if (least > most_nodes_along_an_axis || nodes > most_box_nodes) {
      throw InputError(fmt::format(
          "its wave functions would need over {:g} points along an axis or {:g} in all; narrow "
          "grid.{} or grid.{}",
          most_nodes_along_an_axis, most_box_nodes, space_names[axis], wave_names[axis]));
    }
    const Index cells =
        is_ring[axis] && model.material.band ? std::llround(least) : quick_length(least);
    if (!is_ring[axis]) length = spacing * static_cast<double>(cells);
    const double centre = (space[axis].min + space[axis].max) / 2;
    axes.push_back({centre - length / 2, centre + length / 2, cells, true});
  }
  mesh = Mesh(axes);
}

Point WaveBox::gauge(const Point& x) const {
  Point half{};
  for (int axis = 0; axis < mesh.dimension(); ++axis)
    half[axis] = (x[axis] - (mesh[axis].min + mesh[axis].max) / 2) / 2;
  return cross(magnetic, half);
}

PointProduct WaveBox::nodes_within(const Mesh& space) const {
  PointProduct points = PointProduct::nodes_of(Block(mesh));
  for (int axis = 0; axis < mesh.dimension(); ++axis) {
    for (double& x : points.axes[axis]) x = std::clamp(x, space[axis].min, space[axis].max);
  }
  return points;
}

std::vector<double> Ensemble::density() const {
  std::vector<double> sum(waves.points);
  for (Index n = 0; n < waves.count(); ++n) {
    for (Index i = 0; i < waves.points; ++i) sum[i] += weights[n] * std::norm(waves[n][i]);
  }
  return sum;
}

}  // namespace wigner

#include "tables/interpolation.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "tables/slopes.hpp"
#include "wigner/errors.hpp"

namespace wigner {
namespace {

bool all_finite(const std::vector<double>& values) {
  return std::all_of(values.begin(), values.end(), [](double v) { return std::isfinite(v); });
}

/// The two nodes around a point, and Hermite's weights of [node][value, slope].
struct Cell {
  Index node[2];
  double weight[2][2];
};

Cell locate(const std::vector<double>& nodes, double x) {
  const Index last = std::ssize(nodes) - 1;
  if (!(x > nodes.front())) return {{0, 0}, {{1, 0}, {0, 0}}};
  if (x >= nodes.back()) return {{last, last}, {{1, 0}, {0, 0}}};
  // Most axes are even, where the first guess is right.
  const double fraction = (x - nodes.front()) / (nodes.back() - nodes.front());
  Index i = std::min(static_cast<Index>(fraction * static_cast<double>(last)), last - 1);
  if (x < nodes[i] || x > nodes[i + 1]) {
    i = std::upper_bound(nodes.begin(), nodes.end(), x) - nodes.begin() - 1;
  }
  const double h = nodes[i + 1] - nodes[i];
  const double t = (x - nodes[i]) / h;
  const double rise = t * t * (3 - 2 * t);
  return {{i, i + 1}, {{1 - rise, h * t * (1 - t) * (1 - t)}, {rise, h * t * t * (t - 1)}}};
}

/// Sums over the axes from `axis` on, within one cell.
template <int dimension, int axis = 0>
double hermite_sum(const double* data, const Cell* cells, const MultiIndex& strides) {
  if constexpr (axis == dimension) {
    return *data;
  } else {
    const auto side = [&](int s) {
      const double* node = data + (cells[axis].node[s] * strides[axis] << dimension);
      return cells[axis].weight[s][0] * hermite_sum<dimension, axis + 1>(node, cells, strides) +
             cells[axis].weight[s][1] *
                 hermite_sum<dimension, axis + 1>(node + (1 << axis), cells, strides);
    };
    return side(0) + side(1);
  }
}

}  // namespace

GriddedFunction::GriddedFunction(std::vector<std::vector<double>> axes, std::vector<double> values,
                                 Shape shape)
    : axes_(std::move(axes)), shape_(shape) {
  const int dimension = static_cast<int>(axes_.size());
  if (dimension < 1 || dimension > max_dimension) {
    throw InputError(fmt::format("an array needs one to three axes, not {}", dimension));
  }
  Index size = 1;
  for (int axis = dimension - 1; axis >= 0; --axis) {
    const std::vector<double>& nodes = axes_[axis];
    if (nodes.empty() || !all_finite(nodes) || !std::isfinite(nodes.back() - nodes.front()) ||
        std::adjacent_find(nodes.begin(), nodes.end(), std::greater_equal()) != nodes.end()) {
      throw InputError(fmt::format("the array's {} axis must hold finite, strictly rising values",
                                   space_names[axis]));
    }
    strides_[axis] = size;
    size *= std::ssize(nodes);
  }
  if (size != std::ssize(values)) {
    throw InputError(
        fmt::format("the array has {} values, but its axes span {} nodes", values.size(), size));
  }
  if (!all_finite(values)) throw InputError("the array holds a NaN or an infinity");

  derivatives_.resize(size << dimension);
  for (Index i = 0; i < size; ++i) derivatives_[i << dimension] = values[i];
  for (int axis = 0; axis < dimension; ++axis) differentiate(axis);
  if (!all_finite(derivatives_)) throw InputError("the values are too large to interpolate");
}

/// Differentiates along one axis the value and every derivative along the earlier axes.
void GriddedFunction::differentiate(int axis) {
  const auto dimension = axes_.size();
  const Index count = std::ssize(axes_[axis]);
  const Index stride = strides_[axis] << dimension;
  std::vector<double> line(count);
  for (Index block = 0; block < std::ssize(derivatives_); block += count * stride) {
    for (Index first = block; first < block + stride; ++first) {
      if (first % (1 << dimension) >= (1 << axis)) continue;
      for (Index i = 0; i < count; ++i) line[i] = derivatives_[first + i * stride];
      const std::vector<double> slopes = spline_slopes(axes_[axis], line, shape_);
      for (Index i = 0; i < count; ++i) derivatives_[first + i * stride + (1 << axis)] = slopes[i];
    }
  }
}

template <int dimension>
double GriddedFunction::evaluate(const Point& point) const {
  Cell cells[dimension];
  for (int axis = 0; axis < dimension; ++axis) cells[axis] = locate(axes_[axis], point[axis]);
  const double value = hermite_sum<dimension>(derivatives_.data(), cells, strides_);
  if (shape_ == Shape::smooth) return value;

  double low = std::numeric_limits<double>::infinity();
  double high = -low;
  for (int corner = 0; corner < 1 << dimension; ++corner) {
    Index node = 0;
    for (int axis = 0; axis < dimension; ++axis) {
      node += cells[axis].node[(corner >> axis) & 1] * strides_[axis];
    }
    low = std::min(low, derivatives_[node << dimension]);
    high = std::max(high, derivatives_[node << dimension]);
  }
  return std::clamp(value, low, high);
}

double GriddedFunction::operator()(const Point& point) const {
  if (axes_.size() == 1) return evaluate<1>(point);
  return axes_.size() == 2 ? evaluate<2>(point) : evaluate<3>(point);
}

}  // namespace wigner

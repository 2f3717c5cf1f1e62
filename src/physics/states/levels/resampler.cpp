#include "physics/states/levels/resampler.hpp"

#include <algorithm>
#include <cmath>

#include "physics/states/levels/algebra.hpp"
#include "transport/stencil.hpp"

namespace wigner {
namespace {

constexpr int resampling_points = 8;

/// The Fourier series that is 1 at a node and 0 at the others, this many cells from that node.
double periodic_sinc(double cells, Index nodes) {
  const auto period = static_cast<double>(nodes);
  const double angle = pi * std::remainder(cells, period);
  if (std::abs(angle) < 1e-9) return 1;
  const double part = angle / period;
  return std::sin(angle) / (period * (nodes % 2 == 0 ? std::tan(part) : std::sin(part)));
}

/// [node][place]
std::vector<double> interpolation_matrix(const Axis& axis, const std::vector<double>& places) {
  const Index rows = std::ssize(places);
  std::vector<double> matrix(rows * axis.nodes());
  for (Index row = 0; row < rows; ++row) {
    const double cells = (places[row] - axis.min) / axis.spacing();
    if (axis.periodic) {
      for (Index node = 0; node < axis.nodes(); ++node)
        matrix[node * rows + row] = periodic_sinc(cells - static_cast<double>(node), axis.nodes());
      continue;
    }
    const Stencil stencil = lagrange_stencil(
        -std::clamp(cells, 0.0, static_cast<double>(axis.cells)), resampling_points);
    for (Index t = 0; t < stencil.taps(); ++t)
      matrix[std::clamp<Index>(stencil.first() + t, 0, axis.cells) * rows + row] +=
          stencil.weight(t);
  }
  return matrix;
}

}  // namespace

Resampler::Resampler(const Mesh& from, const PointProduct& to) {
  for (int axis = 0; axis < from.dimension(); ++axis) {
    rows_.push_back(std::ssize(to.axes[axis]));
    matrices_.push_back(interpolation_matrix(from[axis], to.axes[axis]));
  }
}

std::vector<double> Resampler::operator()(std::vector<double> values) const {
  for (std::size_t axis = 0; axis < rows_.size(); ++axis)
    values = transform_slowest_axis(matrices_[axis], rows_[axis], values);
  return values;
}

}  // namespace wigner

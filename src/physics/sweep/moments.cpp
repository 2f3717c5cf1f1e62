#include "physics/sweep/moments.hpp"

#include <array>
#include <cmath>

namespace wigner {

Moments::Moments(const TileSweep& sweep, const Material& material, const Velocity& velocity)
    : columns_(sweep.domain().columns),
      width_(line_size_of(sweep.domain().precision)),
      rows_(sweep.layout().rows()),
      dimension_(sweep.domain().grid.dimension()),
      k_weight_(sweep.domain().grid.k_weight()),
      weights_(rows_ * kernels::moment_weights(dimension_)),
      sums_(round_up(columns_.size(), width_) * sums_per_column) {
  const Mesh& waves = sweep.layout().mesh();
  for (Index node = 0; node < rows_; ++node) {
    const Point k = waves.point(node);
    const Point v = velocity(k);
    const Index first = node * kernels::moment_weights(dimension_);
    const auto weight = [&](Index row) -> double& { return weights_[first + row - density_row]; };
    weight(density_row) = 1;
    weight(energy_row) = material.kinetic_energy(k);
    for (int axis = 0; axis < dimension_; ++axis) {
      weight(current_row(axis)) = v[axis];
      weight(wavevector_row(axis)) = k[axis];
      if (k[axis] == waves[axis].min && !material.band_repeats[axis]) weight(edge_row) = 1;
    }
  }
  transform_weights(sweep);
}

void Moments::transform_weights(const TileSweep& sweep) {
  const std::vector<kernels::ModePair>& pairs = sweep.layout().pairs();
  const Index count = kernels::moment_weights(dimension_);
  spectral_weights_.resize(pairs.size() * (1 + 2 * count));
  for (Index m = 0; m < count; ++m) {
    Tile tile(rows_);
    for (Index node = 0; node < rows_; ++node) {
      tile.values[sweep.layout().slots()[node] * tile_width] = weights_[node * count + m];
    }
    sweep.fft().forward(tile);
    for (Index p = 0; p < std::ssize(pairs); ++p) {
      double* weights = &spectral_weights_[p * (1 + 2 * count)];
      const double modes = pairs[p].plus == pairs[p].minus ? 1 : 2;
      weights[0] = modes * static_cast<double>(rows_);
      weights[1 + 2 * m] = modes * tile.values[pairs[p].plus * tile_width];
      weights[2 + 2 * m] = modes * tile.values[pairs[p].plus * tile_width + 1];
    }
  }
}

/// The blur is a symmetric matrix, so it can be undone on the weights.
void Moments::see_through(const Blur& blur, const TileSweep& sweep) {
  const Index count = kernels::moment_weights(dimension_);
  for (Index m = 0; m < count; ++m) {
    Tile tile(rows_);
    const auto entry = [&](Index node) -> double& {
      return tile.values[sweep.layout().slots()[node] * tile_width];
    };
    for (Index node = 0; node < rows_; ++node) entry(node) = weights_[node * count + m];
    blur.undo(tile);
    for (Index node = 0; node < rows_; ++node) weights_[node * count + m] = entry(node);
  }
  transform_weights(sweep);
  const std::vector<kernels::ModePair>& pairs = sweep.layout().pairs();
  for (Index p = 0; p < std::ssize(pairs); ++p)
    spectral_weights_[p * (1 + 2 * count)] *= std::pow(blur.inverse(pairs[p].plus), 2);
  is_blurred_ = true;
}

/// Neighbouring columns share a transform, and its sum and difference at ±η tell them apart.
template <class Real>
void Moments::complete(const TileOf<Real>& spectrum, std::span<const kernels::ModePair> pairs,
                       Index first_column) {
  if (!is_blurred_) return;
  constexpr Index width = line_size<Real>;
  std::array<double, width> of_sums{};
  std::array<double, width> of_differences{};
  const double* weight = spectral_weights_.data();
  for (const kernels::ModePair& pair : pairs) {
    const Real* plus = spectrum.values.data() + pair.plus * width;
    const Real* minus = spectrum.values.data() + pair.minus * width;
#pragma GCC unroll 16
    for (Index c = 0; c < width; ++c) {
      of_sums[c] += *weight * (plus[c] + minus[c]) * (plus[c] + minus[c]);
      of_differences[c] += *weight * (plus[c] - minus[c]) * (plus[c] - minus[c]);
    }
    weight += 1 + 2 * kernels::moment_weights(dimension_);
  }
  double* squares = sums_of(first_column) + square_row * width;
  for (Index c = 0; c < width; ++c)
    squares[c] = (of_sums[c] + of_differences[c ^ 1]) / static_cast<double>(4 * rows_ * rows_);
}

template void Moments::complete(const TileOf<double>&, std::span<const kernels::ModePair>, Index);
template void Moments::complete(const TileOf<float>&, std::span<const kernels::ModePair>, Index);

}  // namespace wigner

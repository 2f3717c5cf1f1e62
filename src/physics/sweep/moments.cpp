#include "physics/sweep/moments.hpp"

#include <array>
#include <cmath>

namespace wigner {

Moments::Moments(const TileSweep& sweep, const Material& material, const Velocity& velocity)
    : columns_(sweep.domain().columns),
      rows_(sweep.layout().rows()),
      dimension_(sweep.domain().grid.dimension()),
      k_weight_(sweep.domain().grid.k_weight()),
      weights_(rows_ * kernels::moment_weights(dimension_)),
      sums_(ceil_div(columns_.size(), tile_width) * sums_per_tile) {
  const Mesh& waves = sweep.layout().mesh();
  for (Index node = 0; node < rows_; ++node) {
    const Point k = waves.point(node);
    const Point v = velocity(k);
    const Index first = sweep.layout().slots()[node] * Index{kernels::moment_weights(dimension_)};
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
    for (Index row = 0; row < rows_; ++row) {
      tile.values[row * tile_width] = weights_[row * count + m] / std::sqrt(rows_);
    }
    sweep.fft().forward(tile);
    for (Index p = 0; p < std::ssize(pairs); ++p) {
      double* weights = &spectral_weights_[p * (1 + 2 * count)];
      const double modes = pairs[p].plus == pairs[p].minus ? 1 : 2;
      weights[0] = modes;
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
    for (Index row = 0; row < rows_; ++row)
      tile.values[row * tile_width] = weights_[row * count + m];
    blur.undo(tile);
    for (Index row = 0; row < rows_; ++row)
      weights_[row * count + m] = tile.values[row * tile_width];
  }
  transform_weights(sweep);
  blurred_pairs_ = sweep.layout().pairs();
  for (Index p = 0; p < std::ssize(blurred_pairs_); ++p)
    spectral_weights_[p * (1 + 2 * count)] *= std::pow(blur.inverse(blurred_pairs_[p].plus), 2);
}

/// Neighbouring columns share a transform, and its sum and difference at ±η tell them apart.
void Moments::complete(const Tile& spectrum, Index first_column) {
  if (blurred_pairs_.empty()) return;
  std::array<double, tile_width> of_sums{};
  std::array<double, tile_width> of_differences{};
  const double* weight = spectral_weights_.data();
  for (const kernels::ModePair& pair : blurred_pairs_) {
    const double* plus = spectrum.values.data() + pair.plus * tile_width;
    const double* minus = spectrum.values.data() + pair.minus * tile_width;
#pragma GCC unroll 8
    for (Index c = 0; c < tile_width; ++c) {
      of_sums[c] += *weight * (plus[c] + minus[c]) * (plus[c] + minus[c]);
      of_differences[c] += *weight * (plus[c] - minus[c]) * (plus[c] - minus[c]);
    }
    weight += 1 + 2 * kernels::moment_weights(dimension_);
  }
  double* squares = sums_of(first_column) + square_row * tile_width;
  for (Index c = 0; c < tile_width; ++c)
    squares[c] = (of_sums[c] + of_differences[c ^ 1]) / static_cast<double>(4 * rows_);
}

void Moments::measure(const Tile& tile, Index first_column) {
  kernels::sum_moments(tile.values.data(), rows_,
                       {dimension_, weights_.data(), sums_of(first_column)}, tile.target);
}

}  // namespace wigner

#pragma once

#include <algorithm>
#include <vector>

#include "core/buffer.hpp"
#include "kernels/tiles.hpp"
#include "physics/model/material.hpp"
#include "physics/sweep/blur.hpp"
#include "physics/sweep/tile_sweep.hpp"
#include "transport/settings.hpp"

namespace wigner {

/// Integrals ∫ … dk/(2π)^d at each of this rank's columns, taken while its tile is in cache.
class Moments {
 public:
  Moments(const TileSweep& sweep, const Material& material, const Velocity& velocity);

  /// From now on tiles are blurred, and the moments are those from before the blur.
  void see_through(const Blur& blur, const TileSweep& sweep);

  /// Of a tile in the precision of the fields.
  template <class Real>
  void measure(const TileOf<Real>& tile, kernels::Slots slots, Index first_column) {
    kernels::sum_moments(tile.values.data(), slots,
                         {dimension_, weights_.data(), sums_of(first_column)}, tile.target);
  }
  /// Under a blur, the integral of w² needs the tile's spectrum too. Otherwise this does nothing.
  template <class Real>
  void complete(const TileOf<Real>& spectrum, std::span<const kernels::ModePair> pairs,
                Index first_column);
  /// For a kernel that measures, by Parseval's theorem, a spectrum divided by the number of rows.
  kernels::MomentSums from_spectrum(Index first_column) {
    return {dimension_, spectral_weights_.data(), sums_of(first_column)};
  }

  /// For the sum over several populations.
  void clear() { std::fill_n(sums_.data(), sums_.size(), 0.0); }
  void add(const Moments& other) {
    for (Index i = 0; i < sums_.size(); ++i) sums_[i] += other.sums_[i];
  }

  Range columns() const { return columns_; }
  double density(Index column) const { return at(density_row, column); }
  double kinetic_energy(Index column) const { return at(energy_row, column); }
  double current(int axis, Index column) const { return at(current_row(axis), column); }
  double wavevector(int axis, Index column) const { return at(wavevector_row(axis), column); }
  /// Of w on the nodes where a k axis wraps round.
  double at_k_edge(Index column) const { return at(edge_row, column); }
  /// Of w².
  double square(Index column) const { return at(square_row, column); }

 private:
  static constexpr Index square_row = 0;
  static constexpr Index density_row = 1;
  static constexpr Index energy_row = 2;
  static constexpr Index edge_row = 3;
  static constexpr Index current_row(int axis) { return 4 + 2 * axis; }
  static constexpr Index wavevector_row(int axis) { return 5 + 2 * axis; }
  static constexpr Index sums_per_column = 1 + kernels::moment_weights(max_dimension);

  void transform_weights(const TileSweep& sweep);
  double* sums_of(Index first_column) {
    return sums_.data() + (first_column - columns_.begin) * sums_per_column;
  }
  double at(Index row, Index column) const {
    const Index local = column - columns_.begin;
    const Index lane = local & (width_ - 1);
    return k_weight_ * sums_[(local - lane) * sums_per_column + row * width_ + lane];
  }

  Range columns_;
  Index width_;  ///< of a tile
  Index rows_;
  int dimension_;
  double k_weight_;
  std::vector<double> weights_;
  std::vector<double> spectral_weights_;
  bool is_blurred_ = false;
  Buffer sums_;
};

}  // namespace wigner

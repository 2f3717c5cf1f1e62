#pragma once

#include <algorithm>
#include <vector>

#include "core/buffer.hpp"
#include "kernels/spectra.hpp"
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
  void see_through(const Blur& blur, const TileSweep& sweep) { list_weights(sweep, &blur); }

  /// For a kernel that measures the spectrum of a tile, divided by its number of rows.
  kernels::MomentSums sums_for(Index first_column) {
    return {of_squares_.data(), listed_.data(), listed_weights_.data(), count_,
            sums_.data() + (first_column - columns_.begin) * sums_per_column};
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
  /// Of w on the nodes where a k axis wraps round, summed over the axes.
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
  static constexpr Index sums_per_column = 4 + 2 * max_dimension;

  void list_weights(const TileSweep& sweep, const Blur* blur);
  double at(Index row, Index column) const {
    const Index local = column - columns_.begin;
    const Index lane = local & (width_ - 1);
    return k_weight_ * sums_[(local - lane) * sums_per_column + row * width_ + lane];
  }

  Range columns_;
  Index width_;  ///< of a tile
  Index count_;  ///< of the sums but the squares
  double k_weight_;
  std::vector<double> weights_;  ///< [node][sum]
  std::vector<double> of_squares_;
  std::vector<std::int32_t> listed_;
  std::vector<double> listed_weights_;
  Buffer sums_;
};

}  // namespace wigner

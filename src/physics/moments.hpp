#pragma once

#include <vector>

#include "core/buffer.hpp"
#include "kernels/tile_layout.hpp"
#include "kernels/tiles.hpp"
#include "parallel/domain.hpp"
#include "physics/material.hpp"
#include "transport/settings.hpp"

namespace wigner {

/// Integrals ∫ … dk/(2π)^d at each of this rank's columns, taken while its tile is in cache.
class Moments {
 public:
  Moments(const Domain& domain, const TileLayout& layout, const Material& material,
          const Velocity& velocity);

  void measure(const double* tile, Index first_column);

  Range columns() const { return columns_; }
  double density(Index column) const { return at(density_row, column); }
  double kinetic_energy(Index column) const { return at(energy_row, column); }
  double current(int axis, Index column) const { return at(current_row + axis, column); }
  double wavevector(int axis, Index column) const { return at(wavevector_row + axis, column); }
  /// Of w on the nodes where a k axis wraps round.
  double at_k_edge(Index column) const { return at(edge_row, column); }
  /// Of w².
  double square(Index column) const { return at(square_row, column); }

 private:
  static constexpr Index density_row = 0;
  static constexpr Index energy_row = 1;
  static constexpr Index current_row = 2;
  static constexpr Index wavevector_row = 5;
  static constexpr Index edge_row = 8;
  static constexpr Index square_row = kernels::moment_weights;
  static constexpr Index sums_per_tile = (square_row + 1) * tile_width;

  double at(Index row, Index column) const {
    const Index local = column - columns_.begin;
    return k_weight_ *
           sums_[local / tile_width * sums_per_tile + row * tile_width + local % tile_width];
  }

  Range columns_;
  Index rows_;
  double k_weight_;
  std::vector<double> weights_;
  Buffer sums_;
};

}  // namespace wigner

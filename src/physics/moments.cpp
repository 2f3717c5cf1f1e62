#include "physics/moments.hpp"

namespace wigner {

Moments::Moments(const Domain& domain, const TileLayout& layout, const Material& material,
                 const Velocity& velocity)
    : columns_(domain.columns),
      rows_(layout.rows()),
      k_weight_(domain.grid.k_weight()),
      weights_(rows_ * kernels::moment_weights),
      sums_(ceil_div(columns_.size(), tile_width) * sums_per_tile) {
  for (Index node = 0; node < rows_; ++node) {
    const Point k = domain.grid.k.point(node);
    const Point v = velocity(k);
    double* weights = weights_.data() + layout.slots()[node] * kernels::moment_weights;
    weights[density_row] = 1;
    weights[energy_row] = material.kinetic_energy(k);
    for (int axis = 0; axis < max_dimension; ++axis) {
      weights[current_row + axis] = v[axis];
      weights[wavevector_row + axis] = k[axis];
      if (axis < domain.grid.dimension() && k[axis] == domain.grid.k[axis].min)
        weights[edge_row] = 1;
    }
  }
}

void Moments::measure(const double* tile, Index first_column) {
  kernels::sum_moments(tile, rows_, weights_.data(),
                       sums_.data() + (first_column - columns_.begin) / tile_width * sums_per_tile);
}

}  // namespace wigner

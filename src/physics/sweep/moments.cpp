#include "physics/sweep/moments.hpp"

#include <cmath>
#include <complex>

namespace wigner {

Moments::Moments(const TileSweep& sweep, const Material& material, const Velocity& velocity)
    : columns_(sweep.domain().columns),
      width_(line_size_of(sweep.domain().precision)),
      count_(3 + 2 * sweep.domain().grid.dimension()),
      k_weight_(sweep.domain().grid.k_weight()),
      weights_(sweep.layout().rows() * count_),
      sums_(round_up(columns_.size(), width_) * sums_per_column) {
  const Mesh& waves = sweep.layout().mesh();
  for (Index node = 0; node < waves.size(); ++node) {
    const Point k = waves.point(node);
    const Point v = velocity(k);
    const auto weight = [&](Index row) -> double& {
      return weights_[node * count_ + row - density_row];
    };
    weight(density_row) = 1;
    weight(energy_row) = material.kinetic_energy(k);
    for (int axis = 0; axis < waves.dimension(); ++axis) {
      weight(current_row(axis)) = v[axis];
      weight(wavevector_row(axis)) = k[axis];
      if (k[axis] == waves[axis].min && !material.band_repeats[axis]) weight(edge_row) += 1;
    }
  }
  list_weights(sweep, nullptr);
}

/// A weight that is a sum over the axes, as all those of a parabolic band are, has only the modes
/// that lie along an axis. So in 2D and 3D few pairs are listed.
void Moments::list_weights(const TileSweep& sweep, const Blur* blur) {
  const TileLayout& layout = sweep.layout();
  const Index pairs = std::ssize(layout.pairs());
  std::vector<std::complex<double>> modes(pairs * count_);
  std::vector<bool> matters(pairs);
  for (Index m = 0; m < count_; ++m) {
    Tile tile(layout.rows());
    double size = 0;
    for (Index node = 0; node < layout.rows(); ++node) {
      tile.values[layout.slots()[node] * tile_width] = weights_[node * count_ + m];
      size += std::abs(weights_[node * count_ + m]);
    }
    sweep.fft().forward(tile);
    for (Index p = 0; p < pairs; ++p) {
      const double* mode = &tile.values[layout.pairs()[p].plus * tile_width];
      modes[p * count_ + m] = {mode[0], mode[1]};
      if (std::abs(modes[p * count_ + m]) > 1e-15 * size) matters[p] = true;
    }
  }
  of_squares_.clear();
  listed_.clear();
  listed_weights_.clear();
  for (std::int32_t p = 0; p < pairs; ++p) {
    const auto [plus, minus] = layout.pairs()[p];
    const double sharpening = blur != nullptr ? blur->inverse(plus) : 1;
    const double factor = (plus == minus ? 1 : 2) * sharpening;
    of_squares_.push_back(factor * sharpening * static_cast<double>(layout.rows()));
    if (!matters[p]) continue;
    listed_.push_back(p);
    for (const std::complex<double>& mode : std::span(modes).subspan(p * count_, count_)) {
      listed_weights_.insert(listed_weights_.end(), {factor * mode.real(), factor * mode.imag()});
    }
  }
  listed_.push_back(-1);
}

}  // namespace wigner

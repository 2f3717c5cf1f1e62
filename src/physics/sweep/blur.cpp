#include "physics/sweep/blur.hpp"

#include <cmath>

namespace wigner {

Blur::Blur(TileSweep& sweep, const Point& variances) : sweep_(sweep) {
  for (Index slot = 0; slot < sweep.layout().rows(); ++slot) {
    const Point eta = sweep.layout().even_frequency(slot);
    double exponent = 0;
    for (int axis = 0; axis < max_dimension; ++axis)
      exponent += variances[axis] * eta[axis] * eta[axis] / 2;
    factors_.push_back(std::exp(-exponent));
    inverses_.push_back(std::exp(exponent));
  }
}

void Blur::scale(const std::vector<double>& factors, Tile& tile) const {
  const Index rows = std::ssize(factors);
  sweep_.fft().forward(tile);
  for (Index slot = 0; slot < rows; ++slot) {
    const double factor = factors[slot] / static_cast<double>(rows);
    for (Index column = 0; column < tile_width; ++column)
      tile.values[slot * tile_width + column] *= factor;
  }
  sweep_.fft().backward(tile);
}

void Blur::scale(const std::vector<double>& factors, const Field& source, Field& target) const {
  sweep_.run(source, &target,
             [&](Tile& tile, Index /*first_column*/, int /*thread*/) { scale(factors, tile); });
}

}  // namespace wigner

#include "physics/sweep/spike.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "kernels/bands.hpp"

namespace wigner {
namespace {

/// The window is exp(β(√(1 − z²) − 1)), which falls to e^−β at its ends.
constexpr double spike_beta = 18;

double alternating_sign(Index n) { return n % 2 == 0 ? 1 : -1; }

}  // namespace

void Taps::add(double scale, const Taps& other) {
  for (std::size_t t = 0; t < weights.size(); ++t) weights[t] += scale * other.weights[t];
}

Spike Spike::on(const Axis& axis, Index width) {
  const bool is_dense = axis.periodic && axis.nodes() < width + kernels::band_block;
  return Spike(is_dense ? 8 * width : width);
}

double Spike::window(double cells) const {
  const double z = cells / static_cast<double>(reach_);
  return std::abs(z) >= 1 ? 0 : std::exp(spike_beta * (std::sqrt(1 - z * z) - 1));
}

double Spike::value(double cells) const {
  return cells == 0 ? 1 : window(cells) * std::sin(pi * cells) / (pi * cells);
}

Taps Spike::moved(double cells, double deviation) const {
  // A Gaussian this wide has no waves that the window would cut, and is its own blur.
  const bool is_wide = deviation > 2;
  // Otherwise the trapezoid rule over the Gaussian, with points close beside both it and a cell.
  const double spacing = 0.5 / std::max(1.0, deviation);
  const auto points = static_cast<Index>(deviation > 0 && !is_wide ? std::ceil(7 / spacing) : 0);
  // Blur smooths the window's ends away, so the two reaches add as squares do.
  const double reach = std::hypot(static_cast<double>(reach_), 6.5 * deviation);
  const Index half = std::llround(reach);
  Taps taps{static_cast<Index>(std::floor(cells)) + 1 - half, std::vector<double>(2 * half)};
  for (Index point = -points; point <= points; ++point) {
    const double u = static_cast<double>(point) * spacing;
    const double share = std::exp(-u * u / 2);
    for (Index t = 0; t < 2 * half; ++t) {
      const double distance = static_cast<double>(taps.first + t) - cells - deviation * u;
      taps.weights[t] +=
          is_wide ? std::exp(-std::pow(distance / deviation, 2) / 2) : share * value(distance);
    }
  }
  const double sum = std::accumulate(taps.weights.begin(), taps.weights.end(), 0.0);
  for (double& weight : taps.weights) weight /= sum;
  return taps;
}

Taps Spike::slope() const {
  Taps taps{1 - reach_, std::vector<double>(2 * reach_ - 1)};
  for (Index n = 1; n < reach_; ++n) {
    const auto cells = static_cast<double>(n);
    taps.weights[reach_ - 1 + n] = alternating_sign(n) * window(cells) / cells;
    taps.weights[reach_ - 1 - n] = -taps.weights[reach_ - 1 + n];
  }
  return taps;
}

Taps Spike::curvature() const {
  Taps taps{1 - reach_, std::vector<double>(2 * reach_ - 1)};
  const auto reach = static_cast<double>(reach_);
  double moment = 0;
  for (Index n = 1; n < reach_; ++n) {
    const auto cells = static_cast<double>(n);
    const double of_window = spike_beta / (reach * std::sqrt(reach * reach - cells * cells));
    double weight = -2 * alternating_sign(n) * window(cells) * (1 / (cells * cells) + of_window);
    // The window's end is too steep for this formula, so the last tap makes parabolas exact
    // instead.
    if (n + 1 == reach_) weight = (1 - moment) / (cells * cells);
    moment += weight * cells * cells;
    taps.weights[reach_ - 1 + n] = taps.weights[reach_ - 1 - n] = weight;
    taps.weights[reach_ - 1] -= 2 * weight;
  }
  return taps;
}

}  // namespace wigner

#include "transport/stencil.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace wigner {
namespace {

bool is_whole(double cells) {
  return std::abs(cells - std::round(cells)) <= 1e-13 * std::max(1.0, std::abs(cells));
}

Stencil copy_stencil(double cells) { return {-std::llround(cells), {1.0}}; }

/// Each weight passes its rounding on to the next smaller one, or the mass would drift at every
/// step.
std::vector<float> rounded_keeping_sum(const std::vector<double>& weights) {
  std::vector<std::size_t> order(weights.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, std::greater(), [&](std::size_t t) { return std::abs(weights[t]); });
  std::vector<float> rounded(weights.size());
  double owed = 0;
  for (const std::size_t t : order) {
    rounded[t] = static_cast<float>(weights[t] + owed);
    owed += weights[t] - rounded[t];
  }
  return rounded;
}

}  // namespace

Stencil::Stencil(Index first, const std::vector<double>& weights, bool on_spline_coefficients)
    : first_(first),
      doubles_(weights.size() + 2 * line_doubles),
      floats_(weights.size() + 2 * line_size<float>),
      on_spline_coefficients_(on_spline_coefficients) {
  std::reverse_copy(weights.begin(), weights.end(), doubles_.begin() + line_doubles);
  std::ranges::reverse_copy(rounded_keeping_sum(weights), floats_.begin() + line_size<float>);
}

Stencil lagrange_stencil(double cells, int points) {
  if (is_whole(cells)) return copy_stencil(cells);
  // Centred on the foot of the characteristic, which keeps the shift stable.
  const double first = std::ceil(-cells - points / 2.0);
  const double foot = -cells - first;
  std::vector<double> weights(points, 1.0);
  for (int t = 0; t < points; ++t) {
    for (int other = 0; other < points; ++other) {
      if (other != t) weights[t] *= (foot - other) / (t - other);
    }
  }
  return {static_cast<Index>(first), weights};
}

Stencil spline_stencil(double cells) {
  if (is_whole(cells)) return copy_stencil(cells);
  const double below = std::floor(-cells);
  const double f = -cells - below;
  const double g = 1 - f;
  std::vector<double> weights{g * g * g, 4 - 3 * f * f * (1 + g), 4 - 3 * g * g * (1 + f),
                              f * f * f};
  for (double& weight : weights) weight *= spline_gain / 6;
  return {static_cast<Index>(below) - 1, weights, true};
}

Stencil upwind_stencil(double cells, Index substeps) {
  if (cells == 0) return copy_stencil(cells);
  const double courant = std::abs(cells) / static_cast<double>(substeps);
  std::vector<double> upstream(substeps + 1);  // the weight of the node this many cells upstream
  upstream[0] = 1;
  for (Index step = 1; step <= substeps; ++step) {
    for (Index t = step; t > 0; --t) upstream[t] += courant * (upstream[t - 1] - upstream[t]);
    upstream[0] *= 1 - courant;
  }
  if (cells < 0) return {0, upstream};
  std::reverse(upstream.begin(), upstream.end());
  return {-substeps, upstream};
}

}  // namespace wigner

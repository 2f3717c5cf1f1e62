#include "transport/stencil.hpp"

#include <algorithm>
#include <cmath>

namespace wigner {
namespace {

bool is_whole(double cells) {
  return std::abs(cells - std::round(cells)) <= 1e-13 * std::max(1.0, std::abs(cells));
}

Stencil copy_stencil(double cells) { return {-std::llround(cells), {1.0}}; }

}  // namespace

Stencil::Stencil(Index first, const std::vector<double>& weights, bool on_spline_coefficients)
    : first_(first),
      reversed_(weights.size() + 2 * line_doubles),
      on_spline_coefficients_(on_spline_coefficients) {
  std::reverse_copy(weights.begin(), weights.end(), reversed_.begin() + line_doubles);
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
  return {
      static_cast<Index>(below) - 1,
      {g * g * g / 6, (4 - 3 * f * f * (1 + g)) / 6, (4 - 3 * g * g * (1 + f)) / 6, f * f * f / 6},
      true};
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

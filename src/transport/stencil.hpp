#pragma once

#include <vector>

#include "core/buffer.hpp"
#include "core/grid.hpp"
#include "kernels/filters.hpp"

namespace wigner {

/// A shift along one axis as a filter: out[i] = Σ_t weight(t) · in[i + first + t].
class alignas(64) Stencil {
 public:
  Stencil(Index first, const std::vector<double>& weights, bool on_spline_coefficients = false);

  Index first() const { return first_; }
  Index taps() const { return std::ssize(doubles_) - 2 * line_doubles; }
  double weight(Index t) const { return weights<double>()[t]; }
  /// Zero for a cache line of places after the last tap.
  template <class Real>
  kernels::Weights<Real> weights() const {
    if constexpr (std::is_same_v<Real, float>) {
      return {floats_.data(), taps()};
    } else {
      return {doubles_.data(), taps()};
    }
  }
  template <class Real>
  [[gnu::always_inline]] void fetch_weights() const {
    fetch_early(weights<Real>().reversed + line_size<Real>);
    fetch_early(weights<Real>().reversed + line_size<Real> + 7);
  }
  /// Whether `in` holds the coefficients of cubic B-splines over `spline_gain`, rather than values.
  bool on_spline_coefficients() const { return on_spline_coefficients_; }

 private:
  Index first_;
  std::vector<double> doubles_;
  std::vector<float> floats_;
  bool on_spline_coefficients_;
};

/// The pole of the filter that turns values into spline coefficients, √3 − 2, and the number of
/// nodes over which its powers fall below rounding.
inline constexpr double spline_pole = -0.26794919243112270647;
inline constexpr Index spline_reach = 32;
/// That filter's factor. The stencils apply it, since they can round it without bias.
inline constexpr double spline_gain = (1 - spline_pole) * (1 - spline_pole);

// Each stencil moves data up the axis by `cells`. Interpolation by whole cells is a plain copy.

/// Two points give linear interpolation.
Stencil lagrange_stencil(double cells, int points);
Stencil spline_stencil(double cells);
/// That many first-order upwind steps in a row; `substeps` ≥ |cells|.
Stencil upwind_stencil(double cells, Index substeps);

}  // namespace wigner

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
  Index taps() const { return std::ssize(reversed_) - 2 * line_doubles; }
  /// Zero for the line_doubles places after the last tap.
  double weight(Index t) const { return reversed_[line_doubles + taps() - 1 - t]; }
  kernels::Weights weights() const { return {reversed_.data(), taps()}; }
  [[gnu::always_inline]] void fetch_weights() const {
    fetch_early(&reversed_[line_doubles]);
    fetch_early(&reversed_[2 * line_doubles - 1]);
  }
  /// Whether `in` holds the coefficients of cubic B-splines rather than values.
  bool on_spline_coefficients() const { return on_spline_coefficients_; }

 private:
  Index first_;
  std::vector<double> reversed_;
  bool on_spline_coefficients_;
};

/// The pole of the filter that turns values into spline coefficients, √3 − 2, and the number of
/// nodes over which its powers fall below rounding.
inline constexpr double spline_pole = -0.26794919243112270647;
inline constexpr Index spline_reach = 32;

// Each stencil moves data up the axis by `cells`. Interpolation by whole cells is a plain copy.

/// Two points give linear interpolation.
Stencil lagrange_stencil(double cells, int points);
Stencil spline_stencil(double cells);
/// That many first-order upwind steps in a row; `substeps` ≥ |cells|.
Stencil upwind_stencil(double cells, Index substeps);

}  // namespace wigner

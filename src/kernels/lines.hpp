#pragma once

#include <array>
#include <span>

#include "core/grid.hpp"

/// Vectorised loops along the single long line that a row is in one dimension.
namespace wigner::kernels {

/// out[i] = Σ_parts Σ_t weights[t] · input[i + t] for i < nodes, in one pass over memory.
template <class Real>
struct LineFilters {
  static constexpr Index taps = 8;
  /// Results are found this many at a time, and stored a stretch late. So `out` may be a line that
  /// is read up to this many nodes behind the result.
  static constexpr Index stretch = 64;

  struct Part {
    /// input[i] is line[first + i] for the results in `middle`, and ends[i] for the others.
    const Real* line;
    Index first;
    const Real* ends;      ///< readable for whole stretches, whose surplus is dropped
    const Real* upcoming;  ///< upcoming[i] comes into cache along with result i
    std::array<Real, taps> weights;
  };

  std::span<const Part> parts;
  Index nodes;
  Range middle;  ///< whole stretches
};

template <class Real>
void filter_line(const LineFilters<Real>& filters, Real* out);

/// values[i] += factor · values[i − 8] upwards, then values[i] += factor · values[i + 8] downwards.
/// `count` is a multiple of 8.
template <class Real>
void recur_both_ways(double factor, Index count, Real* values);

}  // namespace wigner::kernels

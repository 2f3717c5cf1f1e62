#pragma once

#include <span>

#include "core/precision.hpp"

/// Vectorised loops along x.
namespace wigner::kernels {

template <class Real>
struct TapOf {
  const Real* values;
  double weight;
};

using Tap = TapOf<double>;

/// A parameter that takes no part in deducing Real.
template <class Real>
using Taps = std::type_identity_t<std::span<const TapOf<Real>>>;

/// out[i] = Σ weight · values[i] for i < count. `out` may be one of the inputs, but may not
/// overlap one otherwise.
template <class Real>
void weighted_sum(Taps<Real> taps, Index count, Real* out);

/// sums[i] += Σ_r values[r·pitch + i] for r < rows and i < count, rounded up to a cache line.
template <class Real>
void add_rows(const Real* values, Index pitch, Index rows, Index count, double* sums);

template <class Real>
struct Weights {
  const Real* reversed;  ///< from last to first, with a cache line of zeros on either side
  Index taps;

  Real operator[](Index t) const { return reversed[line_size<Real> + taps - 1 - t]; }
};

/// A filter along the slowest axis of a block, which becomes the fastest axis of the result:
/// out[j·nodes + i] = addend[j·nodes + i] + scale · Σ_t weight[t] · planes[i + t][j].
/// After one pass per axis a block is back in its own order.
template <class Real>
struct RotatingFilter {
  /// nodes + taps − 1 pointers, each to `plane_size` values. The nodes count as rounded up to a
  /// cache line, and the taps to four.
  const Real* const* planes;
  Index nodes;
  Index plane_size;
  Weights<Real> weights;
  double scale = 1;
  const Real* addend = nullptr;    ///< optional; may be `out`
  const Real* upcoming = nullptr;  ///< optional: a block to bring into cache meanwhile
};

template <class Real>
void filter_block(const RotatingFilter<Real>& filter, Real* out);

/// With z the pole, c[i] = planes[i] + z·c[i − 1] for i < nodes, and then c[i] += z·c[i + 1]
/// downwards.
template <class Real>
struct Recurrences {
  const Real* const* planes;
  Index nodes;
  Index plane_size;
  double pole;
  /// On a ring, the sums start this many nodes before either end. If zero, the planes beyond the
  /// ends equal the first and the last.
  Index run_up;
};

template <class Real>
void recur_planes(const Recurrences<Real>& recurrences, Real* out);

/// The largest |values[i]|, or NaN if any value is not finite.
template <class Real>
double largest_magnitude(const Real* values, Index count);

/// values[i] *= factors[i]. Returns by how much their sum fell.
template <class Real>
double attenuate(const double* factors, Index count, Real* values);

}  // namespace wigner::kernels

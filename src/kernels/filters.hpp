#pragma once

#include <span>

#include "core/grid.hpp"

/// Vectorised loops along x.
namespace wigner::kernels {

struct Tap {
  const double* values;
  double weight;
};

/// out[i] = Σ weight · values[i] for i < count. `out` may be one of the inputs, but may not
/// overlap one otherwise.
void weighted_sum(std::span<const Tap> taps, Index count, double* out);

struct Weights {
  const double* reversed;  ///< from last to first, with line_doubles zeros on either side
  Index taps;
};

/// A filter along the slowest axis of a block, which becomes the fastest axis of the result:
/// out[j·nodes + i] = addend[j·nodes + i] + scale · Σ_t weight[t] · planes[i + t][j].
/// After one pass per axis a block is back in its own order.
struct RotatingFilter {
  /// nodes + taps − 1 pointers, each to `plane_size` values.
  const double* const* planes;
  Index nodes;
  Index plane_size;
  Weights weights;
  double scale = 1;
  const double* addend = nullptr;    ///< optional; may be `out`
  const double* upcoming = nullptr;  ///< optional: a block to bring into cache meanwhile
};

void filter_block(const RotatingFilter& filter, double* out);

/// The largest |values[i]|, or NaN if any value is not finite.
double largest_magnitude(const double* values, Index count);

/// values[i] *= factors[i]. Returns by how much their sum fell.
double attenuate(const double* factors, Index count, double* values);

}  // namespace wigner::kernels

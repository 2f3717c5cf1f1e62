#pragma once

#include <complex>
#include <vector>

#include "core/grid.hpp"

namespace wigner::kernels {

/// The phases that join FFTW's transforms of lengths `outer` and `inner` into one of their product.
/// The rows of a tile are indexed [block][a < outer][b < inner][row < rows_each].
struct Twiddles {
  Index outer = 0;
  Index inner = 0;
  Index rows_each = 0;
  std::vector<Index> starts;                 ///< [block][a]: the first row
  std::vector<std::complex<double>> phases;  ///< [a][b]: e^(−2πi ab/(outer·inner))

  /// A transform of length 2 is a sum and a difference, which do not merit a pass of their own.
  bool includes_outer_transform() const { return outer == 2; }
};

/// Multiplies each complex column of the tile by the phases, or on the way back by their
/// conjugates.
template <class Real>
void twiddle(const Twiddles& twiddles, bool forward, Real* tile);

}  // namespace wigner::kernels

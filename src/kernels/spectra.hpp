#pragma once

#include <array>
#include <cstdint>
#include <span>

#include "core/grid.hpp"
#include "kernels/tiles.hpp"

/// Vectorised loops over the spectrum of a tile, in which neighbouring real columns were
/// transformed together as one complex column.
namespace wigner::kernels {

/// The rows of a mode and of its opposite. They are the same row for a mode that is its own
/// opposite.
struct ModePair {
  std::int32_t plus;
  std::int32_t minus;
};

/// A factor for the `plus` mode of pair p in each real column; the `minus` mode gets the conjugate.
/// With φ = scale · odd[p][column] it is even[p] + iφ, or even[p] · e^(iφ) if `exponential`.
struct Multiplier {
  const double* even;
  const double* odd;
  double scale;
  bool exponential;
  /// Optional, laid out as `odd`. It multiplies even[p] if `exponential`, and is added to it if
  /// not.
  const double* local = nullptr;
};

void multiply(const Multiplier& multiplier, std::span<const ModePair> pairs, double* spectrum,
              Lines upcoming = {});

/// Applies an exponential multiplier twice. In between, with a + ib each real column's own spectrum
/// at the `plus` mode of pair p, it sums u[0]·(a² + b²) and each u[1 + 2m]·a + u[2 + 2m]·b, where
/// u = weights[p].
void multiply_twice(const Multiplier& multiplier, std::span<const ModePair> pairs, double* spectrum,
                    const MomentSums& moments, std::array<Lines, 2> upcoming);

/// out[p] = base[p] + tile[plus] − tile[minus], row by row. `base` is optional and may be `out`.
/// Returns the largest magnitude in `out`.
double pair_differences(const double* tile, std::span<const ModePair> pairs, const double* base,
                        double* out);

}  // namespace wigner::kernels

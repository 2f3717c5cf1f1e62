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
/// With φ = phases[p][column] it is norm · (even[p] + iφ), or norm · even[p] · e^(iφ) if
/// `exponential`, for which |φ| ≤ π.
template <class Real>
struct Multiplier {
  const double* even;
  const Real* phases;
  double norm;
  bool exponential;
  /// Optional, laid out as `phases`. It multiplies even[p] if `exponential`, and is added to it if
  /// not.
  const Real* local = nullptr;
};

template <class Real>
void multiply(const Multiplier<Real>& multiplier, std::span<const ModePair> pairs, Real* spectrum,
              Lines upcoming = {});

/// Applies an exponential multiplier twice, and its norm once. In between, with a + ib each real
/// column's own spectrum at the `plus` mode of pair p, it sums u[0]·(a² + b²) and each
/// u[1 + 2m]·a + u[2 + 2m]·b, where u = weights[p].
template <class Real>
void multiply_twice(const Multiplier<Real>& multiplier, std::span<const ModePair> pairs,
                    Real* spectrum, const MomentSums& moments, std::array<Lines, 2> upcoming);

/// Factors norm · e^(iφ) whose phases are sums of two rows of a short table, so that few need a
/// sine.
template <class Real>
struct Turns {
  const Real* phases;  ///< within ±π
  Index rows;
  const std::array<std::int32_t, 2>* summands;  ///< of each pair
  double norm;
  Real* scratch;  ///< twice the table's size
};

template <class Real>
void turn(const Turns<Real>& turns, std::span<const ModePair> pairs, Real* spectrum,
          Lines upcoming);

}  // namespace wigner::kernels

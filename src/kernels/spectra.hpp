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

/// Sums over the modes of each real column, by Parseval's theorem. Let a + ib be its own spectrum,
/// times the norm, at the `plus` mode of pair p.
struct MomentSums {
  const double* of_squares;    ///< the first sum is Σ of_squares[p] · (a² + b²)
  const std::int32_t* listed;  ///< the pairs that the other sums need, in order, and then −1
  const double* weights;       ///< [listed pair][sum]: one for a and one for b
  Index count;                 ///< of those others
  double* sums;                ///< a row for each, as wide as the tile
};

template <class Real>
void measure(double norm, std::span<const ModePair> pairs, Real* spectrum,
             const MomentSums& moments);

/// A factor for the `plus` mode of pair p in each real column; the `minus` mode gets the conjugate.
/// With φ = phases[p][column] it is even[p] + iφ for a rate, and even[p] · e^(iφ) for a kick, where
/// |φ| ≤ π.
template <class Real>
struct Multiplier {
  enum Kind { rate, kick, two_kicks };

  Kind kind;
  const double* even;
  const Real* phases;
  double norm;  ///< a further factor, applied once
  /// Optional, laid out as `phases`. It is added to even[p] for a rate, and multiplies it for a
  /// kick.
  const Real* local = nullptr;
};

/// Also takes the moments, if asked: between two kicks, and otherwise first.
template <class Real>
void multiply(const Multiplier<Real>& multiplier, std::span<const ModePair> pairs, Real* spectrum,
              const MomentSums* moments = nullptr, std::array<Lines, 2> upcoming = {});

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

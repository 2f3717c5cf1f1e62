#pragma once

#include <cstdint>
#include <span>

#include "core/buffer.hpp"
#include "core/grid.hpp"

/// Vectorised loops over a tile: rows of one cache line each, one after another, aligned.
namespace wigner::kernels {

/// The row of a tile that holds each node.
using Slots = std::span<const std::int32_t>;

/// Row slots[r] of the tile = the line at source + r·pitch.
template <class Real>
void gather(const Real* source, Index pitch, Slots slots, Real* tile);
/// The reverse of `gather`.
template <class Real>
void scatter(const Real* tile, Slots slots, Real* target, Index pitch);

/// Scatters the tile to these lines, and gathers the ones after them, in one visit to each row.
template <class Real>
void move_on(Real* lines, Index pitch, Slots slots, Real* tile);

/// Row slots[i] of the tile = entry i of the rows at source + column·pitch.
template <class Real>
void gather_across(const Real* source, Index pitch, Slots slots, Real* tile);
/// The reverse of `gather_across`.
template <class Real>
void scatter_across(const Real* tile, Slots slots, Real* target, Index pitch);

/// A line for each row of a tile, which a kernel brings into cache while it works on that row.
struct Lines {
  /// Fetching this is free, unlike fetching null or testing for it.
  static constexpr double nothing = 0;

  const double* first = &nothing;
  Index pitch = 0;  ///< in 8-byte words

  [[gnu::always_inline]] void fetch(Index row) const { fetch_early(first + row * pitch); }
};

}  // namespace wigner::kernels

#include "kernels/tiles.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/tiles.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "kernels/vectors-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace wigner::kernels::HWY_NAMESPACE {
namespace {

// Far enough to cover the latency of memory: no hardware prefetcher follows a column.
constexpr Index rows_ahead = 32;

HWY_INLINE void copy_line(const Real* from, Real* to) {
  WIGNER_UNROLL for (Index i = 0; i < width; i += lanes) {
    hn::StoreU(hn::LoadU(tag, from + i), tag, to + i);
  }
}

/// Calls `copy` for each row, and fetches the lines that it is about to reach.
template <class Copy>
HWY_INLINE void copy_rows(Index rows, const Real* lines, Index pitch, const Copy& copy) {
  Index r = 0;
  for (; r < rows - rows_ahead; ++r) {
    fetch_early(lines + (r + rows_ahead) * pitch);
    copy(r);
  }
  for (; r < rows; ++r) copy(r);
}

void gather(const Real* source, Index pitch, Slots slots, Real* tile) {
  copy_rows(std::ssize(slots), source, pitch,
            [=](Index r) HWY_ATTR { copy_line(source + r * pitch, tile + slots[r] * width); });
}

void scatter(const Real* tile, Slots slots, Real* target, Index pitch) {
  copy_rows(std::ssize(slots), target, pitch,
            [=](Index r) HWY_ATTR { copy_line(tile + slots[r] * width, target + r * pitch); });
}

void move_on(Real* lines, Index pitch, Slots slots, Real* tile) {
  copy_rows(std::ssize(slots), lines, pitch, [=](Index r) HWY_ATTR {
    fetch_early(lines + (r + rows_ahead) * pitch + width);
    copy_line(tile + slots[r] * width, lines + r * pitch);
    copy_line(lines + r * pitch + width, tile + slots[r] * width);
  });
}

#if HWY_MAX_BYTES >= 32
constexpr Index side = 4;

/// to(j)[i] = from(i)[j] for i, j < side.
template <class From, class To>
HWY_INLINE void transpose(const From& from, const To& to) {
  const hn::FixedTag<Real, side> four;
  WIGNER_UNROLL for (Index odd = 0; odd < 2; ++odd) {
    const auto pairs = [&](Index i) HWY_ATTR {
      const auto a = hn::LoadU(four, from(i));
      const auto b = hn::LoadU(four, from(i + 1));
      return odd == 0 ? hn::InterleaveLower(four, a, b) : hn::InterleaveUpper(four, a, b);
    };
    const auto early = pairs(0);
    const auto late = pairs(2);
    // Interleaving keeps to blocks of 16 bytes: two doubles, or all four floats.
    constexpr bool is_double = sizeof(Real) == 8;
    hn::StoreU(hn::ConcatLowerLower(four, late, early), four, to(is_double ? odd : 2 * odd));
    hn::StoreU(hn::ConcatUpperUpper(four, late, early), four,
               to(is_double ? odd + 2 : 2 * odd + 1));
  }
}
#else
constexpr Index side = 1;

template <class From, class To>
HWY_INLINE void transpose(const From& from, const To& to) {
  *to(0) = *from(0);
}
#endif

template <bool Gather, class Row, class Tile>
HWY_INLINE void copy_across(Row* rows, Index pitch, Slots slots, Tile* tile) {
  Index at = 0;
  for (; at + side <= std::ssize(slots); at += side) {
    WIGNER_UNROLL for (Index column = 0; column < width; column += side) {
      const auto in_rows = [&](Index i) { return rows + (column + i) * pitch + at; };
      const auto in_tile = [&](Index i) { return tile + slots[at + i] * width + column; };
      if constexpr (Gather) {
        transpose(in_rows, in_tile);
      } else {
        transpose(in_tile, in_rows);
      }
    }
  }
  for (; at < std::ssize(slots); ++at) {
    for (Index column = 0; column < width; ++column) {
      if constexpr (Gather) {
        tile[slots[at] * width + column] = rows[column * pitch + at];
      } else {
        rows[column * pitch + at] = tile[slots[at] * width + column];
      }
    }
  }
}

void gather_across(const Real* source, Index pitch, Slots slots, Real* tile) {
  copy_across<true>(source, pitch, slots, tile);
}

void scatter_across(const Real* tile, Slots slots, Real* target, Index pitch) {
  copy_across<false>(target, pitch, slots, tile);
}

}  // namespace
}  // namespace wigner::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace wigner::kernels {

HWY_EXPORT(gather);
template <>
void gather(const Real* source, Index pitch, Slots slots, Real* tile) {
  HWY_DYNAMIC_DISPATCH(gather)(source, pitch, slots, tile);
}

HWY_EXPORT(scatter);
template <>
void scatter(const Real* tile, Slots slots, Real* target, Index pitch) {
  HWY_DYNAMIC_DISPATCH(scatter)(tile, slots, target, pitch);
}

HWY_EXPORT(move_on);
template <>
void move_on(Real* lines, Index pitch, Slots slots, Real* tile) {
  HWY_DYNAMIC_DISPATCH(move_on)(lines, pitch, slots, tile);
}

HWY_EXPORT(gather_across);
template <>
void gather_across(const Real* source, Index pitch, Slots slots, Real* tile) {
  HWY_DYNAMIC_DISPATCH(gather_across)(source, pitch, slots, tile);
}

HWY_EXPORT(scatter_across);
template <>
void scatter_across(const Real* tile, Slots slots, Real* target, Index pitch) {
  HWY_DYNAMIC_DISPATCH(scatter_across)(tile, slots, target, pitch);
}

}  // namespace wigner::kernels
#endif

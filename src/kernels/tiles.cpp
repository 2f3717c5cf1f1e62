#include "kernels/tiles.hpp"

#include <algorithm>
#include <array>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/tiles.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "kernels/vectors-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace wigner::kernels::HWY_NAMESPACE {

constexpr Index width = line_doubles;
// Far enough to cover the latency of memory: no hardware prefetcher follows a column.
constexpr Index rows_ahead = 32;

HWY_INLINE void copy_line(const double* from, double* to) {
  WIGNER_UNROLL for (Index i = 0; i < width; i += lanes) {
    hn::StoreU(hn::LoadU(tag, from + i), tag, to + i);
  }
}

/// Calls `copy` for each row, and fetches the lines that it is about to reach.
template <class Copy>
HWY_INLINE void copy_rows(Index rows, const double* lines, Index pitch, const Copy& copy) {
  Index r = 0;
  for (; r < rows - rows_ahead; ++r) {
    fetch_early(lines + (r + rows_ahead) * pitch);
    copy(r);
  }
  for (; r < rows; ++r) copy(r);
}

void gather(const double* source, Index pitch, std::span<const std::int32_t> slots, double* tile) {
  copy_rows(std::ssize(slots), source, pitch,
            [=](Index r) HWY_ATTR { copy_line(source + r * pitch, tile + slots[r] * width); });
}

void scatter(const double* tile, std::span<const std::int32_t> slots, double* target, Index pitch) {
  copy_rows(std::ssize(slots), target, pitch,
            [=](Index r) HWY_ATTR { copy_line(tile + slots[r] * width, target + r * pitch); });
}

#if HWY_MAX_BYTES >= 32
constexpr Index side = 4;

/// to(j)[i] = from(i)[j] for i, j < side.
template <class From, class To>
HWY_INLINE void transpose(const From& from, const To& to) {
  const hn::FixedTag<double, side> four;
  WIGNER_UNROLL for (Index odd = 0; odd < 2; ++odd) {
    const auto pairs = [&](Index i) HWY_ATTR {
      const auto a = hn::LoadU(four, from(i));
      const auto b = hn::LoadU(four, from(i + 1));
      return odd == 0 ? hn::InterleaveLower(four, a, b) : hn::InterleaveUpper(four, a, b);
    };
    const auto early = pairs(0);
    const auto late = pairs(2);
    hn::StoreU(hn::ConcatLowerLower(four, late, early), four, to(odd));
    hn::StoreU(hn::ConcatUpperUpper(four, late, early), four, to(odd + 2));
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
HWY_INLINE void copy_across(Row* rows, Index pitch, std::span<const std::int32_t> slots,
                            Tile* tile) {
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

void gather_across(const double* source, Index pitch, std::span<const std::int32_t> slots,
                   double* tile) {
  copy_across<true>(source, pitch, slots, tile);
}

void scatter_across(const double* tile, std::span<const std::int32_t> slots, double* target,
                    Index pitch) {
  copy_across<false>(target, pitch, slots, tile);
}

template <int Weights>
void sum_moments_of(const double* tile, Index rows, const MomentSums& moments, Lines upcoming) {
  const double* weights = moments.weights;
  for (Index lane = 0; lane < width; lane += lanes) {
    Vector totals[1 + Weights];
    WIGNER_UNROLL for (Vector& total : totals) total = hn::Zero(tag);
    for (Index r = 0; r < rows; ++r) {
      const Vector w = hn::Load(tag, tile + r * width + lane);
      upcoming.fetch(r);
      totals[0] = hn::MulAdd(w, w, totals[0]);
      WIGNER_UNROLL for (Index m = 0; m < Weights; ++m) {
        totals[1 + m] = hn::MulAdd(w, hn::Set(tag, weights[r * Weights + m]), totals[1 + m]);
      }
    }
    WIGNER_UNROLL for (Index m = 0; m <= Weights; ++m) {
      hn::StoreU(totals[m], tag, moments.sums + m * width + lane);
    }
  }
}

void sum_moments(const double* tile, Index rows, const MomentSums& moments, Lines upcoming) {
  constexpr std::array by_dimension{sum_moments_of<moment_weights(1)>,
                                    sum_moments_of<moment_weights(2)>,
                                    sum_moments_of<moment_weights(3)>};
  by_dimension[moments.dimension - 1](tile, rows, moments, upcoming);
}

void relax(const Relaxation& relaxation, const double* tile, Index rows, double* out) {
  const double* profile = relaxation.profile;
  const bool per_column = relaxation.profile_per_column;
  for (Index lane = 0; lane < width; lane += lanes) {
    const Vector rate = hn::LoadU(tag, relaxation.rate + lane);
    Vector density = hn::Zero(tag);
    for (Index r = 0; r < rows; ++r) {
      density = hn::MulAdd(hn::Load(tag, tile + r * width + lane),
                           hn::Set(tag, relaxation.quadrature[r]), density);
    }
    for (Index r = 0; r < rows; ++r) {
      const Index at = r * width + lane;
      const Vector shape = per_column ? hn::Load(tag, profile + at) : hn::Set(tag, profile[r]);
      const Vector gap = hn::MulSub(density, shape, hn::Load(tag, tile + at));
      hn::Store(hn::MulAdd(rate, gap, hn::Load(tag, out + at)), tag, out + at);
    }
  }
}

template <int Rows>
HWY_INLINE void add_product_rows(const double* matrix, Index pitch, Index size, const double* in,
                                 Index columns, double* out) {
  for (Index j = 0; j < columns; j += lanes) {
    Vector sums[Rows];
    WIGNER_UNROLL for (int i = 0; i < Rows; ++i) sums[i] = hn::Load(tag, out + i * columns + j);
    for (Index m = 0; m < size; ++m) {
      const Vector value = hn::Load(tag, in + m * columns + j);
      WIGNER_UNROLL for (int i = 0; i < Rows; ++i) {
        sums[i] = hn::MulAdd(hn::Set(tag, matrix[i * pitch + m]), value, sums[i]);
      }
    }
    WIGNER_UNROLL for (int i = 0; i < Rows; ++i) hn::Store(sums[i], tag, out + i * columns + j);
  }
}

void add_matrix_product(const double* matrix, Index pitch, Index size, const double* in,
                        Index columns, double* out) {
  Index i = 0;
  for (; i + 8 <= size; i += 8) {
    add_product_rows<8>(matrix + i * pitch, pitch, size, in, columns, out + i * columns);
  }
  for (; i < size; ++i) {
    add_product_rows<1>(matrix + i * pitch, pitch, size, in, columns, out + i * columns);
  }
}

void dot_products(std::span<const Point> points, const double* components, double* tile) {
  for (Index lane = 0; lane < width; lane += lanes) {
    for (Index r = 0; r < std::ssize(points); ++r) {
      Vector sum = hn::Zero(tag);
      WIGNER_UNROLL for (int a = 0; a < max_dimension; ++a) {
        sum = hn::MulAdd(hn::Set(tag, points[r][a]), hn::LoadU(tag, components + a * width + lane),
                         sum);
      }
      hn::Store(sum, tag, tile + r * width + lane);
    }
  }
}

/// With `Taps` given, the taps read `Runs` runs of adjacent numbers in turn. Zero stands for any.
template <int Taps, int Runs, bool Whole>
void sample_lines_by(const LineSampling& sampling, double* out) {
  constexpr Index vectors = width / lanes;
  const LineSampling own = sampling;  // which no store can change
  const Index taps = Taps > 0 ? Taps : own.taps;
  for (Index l = 0; l < own.line_count; ++l) {
    const double* line = own.lines + l * own.line_pitch;
    const Index* offsets = own.offsets;
    const double* weights = own.weights;
    for (Index r = 0; r < own.rows_per_line; ++r, out += width, offsets += taps, weights += taps) {
      Vector sums[vectors];
      WIGNER_UNROLL for (Vector& sum : sums) sum = hn::Zero(tag);
      _Pragma("GCC unroll 12") for (Index t = 0; t < taps; ++t) {
        const Vector weight = hn::Set(tag, weights[t]);
        const double* values = Taps > 0 ? line + offsets[t % Runs] + t / Runs : line + offsets[t];
        WIGNER_UNROLL for (Index v = 0; v < vectors; ++v) {
          sums[v] = hn::MulAdd(weight, hn::LoadU(tag, values + v * lanes), sums[v]);
        }
      }
      WIGNER_UNROLL for (Index v = 0; v < vectors; ++v) {
        if constexpr (!Whole) {
          const auto before = [&](Index column) HWY_ATTR {
            return hn::FirstN(tag, std::clamp<Index>(column - v * lanes, 0, lanes));
          };
          sums[v] = hn::IfThenElse(hn::AndNot(before(own.columns.begin), before(own.columns.end)),
                                   sums[v], hn::Load(tag, out + v * lanes));
        }
        hn::Store(sums[v], tag, out + v * lanes);
      }
    }
  }
}

template <int Taps, int Runs>
void sample_columns(const LineSampling& sampling, double* tile) {
  if (sampling.columns.size() == width) return sample_lines_by<Taps, Runs, true>(sampling, tile);
  sample_lines_by<Taps, Runs, false>(sampling, tile);
}

/// The stencils of the self-consistent field, bounded and periodic, have code of their own.
void sample_lines(const LineSampling& sampling, double* tile) {
  const auto has = [&](Index taps, Index runs) {
    return sampling.taps == taps && sampling.offsets[runs] == sampling.offsets[0] + 1;
  };
  if (has(6, 1)) return sample_columns<6, 1>(sampling, tile);
  if (has(12, 2)) return sample_columns<12, 2>(sampling, tile);
  sample_columns<0, 1>(sampling, tile);
}

}  // namespace wigner::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace wigner::kernels {

HWY_EXPORT(gather);
void gather(const double* source, Index pitch, std::span<const std::int32_t> slots, double* tile) {
  HWY_DYNAMIC_DISPATCH(gather)(source, pitch, slots, tile);
}

HWY_EXPORT(scatter);
void scatter(const double* tile, std::span<const std::int32_t> slots, double* target, Index pitch) {
  HWY_DYNAMIC_DISPATCH(scatter)(tile, slots, target, pitch);
}

HWY_EXPORT(gather_across);
void gather_across(const double* source, Index pitch, std::span<const std::int32_t> slots,
                   double* tile) {
  HWY_DYNAMIC_DISPATCH(gather_across)(source, pitch, slots, tile);
}

HWY_EXPORT(scatter_across);
void scatter_across(const double* tile, std::span<const std::int32_t> slots, double* target,
                    Index pitch) {
  HWY_DYNAMIC_DISPATCH(scatter_across)(tile, slots, target, pitch);
}

HWY_EXPORT(sum_moments);
void sum_moments(const double* tile, Index rows, const MomentSums& moments, Lines upcoming) {
  HWY_DYNAMIC_DISPATCH(sum_moments)(tile, rows, moments, upcoming);
}

HWY_EXPORT(relax);
void relax(const Relaxation& relaxation, const double* tile, Index rows, double* out) {
  HWY_DYNAMIC_DISPATCH(relax)(relaxation, tile, rows, out);
}

HWY_EXPORT(add_matrix_product);
void add_matrix_product(const double* matrix, Index pitch, Index size, const double* in,
                        Index width, double* out) {
  HWY_DYNAMIC_DISPATCH(add_matrix_product)(matrix, pitch, size, in, width, out);
}

HWY_EXPORT(dot_products);
void dot_products(std::span<const Point> points, const double* components, double* tile) {
  HWY_DYNAMIC_DISPATCH(dot_products)(points, components, tile);
}

HWY_EXPORT(sample_lines);
void sample_lines(const LineSampling& sampling, double* tile) {
  HWY_DYNAMIC_DISPATCH(sample_lines)(sampling, tile);
}

}  // namespace wigner::kernels
#endif

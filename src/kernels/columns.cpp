#include "kernels/columns.hpp"

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/columns.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "kernels/vectors-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace wigner::kernels::HWY_NAMESPACE {
namespace {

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

void pair_differences(const double* tile, std::span<const ModePair> pairs, double* out) {
  for (const ModePair& pair : pairs) {
    WIGNER_UNROLL for (Index lane = 0; lane < width; lane += lanes) {
      hn::Store(hn::Sub(hn::Load(tag, tile + pair.plus * width + lane),
                        hn::Load(tag, tile + pair.minus * width + lane)),
                tag, out + lane);
    }
    out += width;
  }
}

}  // namespace
}  // namespace wigner::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace wigner::kernels {

HWY_EXPORT(relax);
void relax(const Relaxation& relaxation, const double* tile, Index rows, double* out) {
  HWY_DYNAMIC_DISPATCH(relax)(relaxation, tile, rows, out);
}

HWY_EXPORT(add_matrix_product);
void add_matrix_product(const double* matrix, Index pitch, Index size, const double* in,
                        Index columns, double* out) {
  HWY_DYNAMIC_DISPATCH(add_matrix_product)(matrix, pitch, size, in, columns, out);
}

HWY_EXPORT(dot_products);
void dot_products(std::span<const Point> points, const double* components, double* tile) {
  HWY_DYNAMIC_DISPATCH(dot_products)(points, components, tile);
}

HWY_EXPORT(sample_lines);
void sample_lines(const LineSampling& sampling, double* tile) {
  HWY_DYNAMIC_DISPATCH(sample_lines)(sampling, tile);
}

HWY_EXPORT(pair_differences);
void pair_differences(const double* tile, std::span<const ModePair> pairs, double* out) {
  HWY_DYNAMIC_DISPATCH(pair_differences)(tile, pairs, out);
}

}  // namespace wigner::kernels
#endif

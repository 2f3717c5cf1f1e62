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
  Vector densities[width / lanes];
  Vector rates[width / lanes];
  WIGNER_UNROLL for (Index v = 0; v < width / lanes; ++v) {
    densities[v] = hn::Zero(tag);
    rates[v] = hn::LoadU(tag, relaxation.rate + v * lanes);
  }
  for (Index r = 0; r < rows; ++r) {
    WIGNER_UNROLL for (Index v = 0; v < width / lanes; ++v) {
      densities[v] = hn::MulAdd(hn::Load(tag, tile + r * width + v * lanes),
                                hn::Set(tag, relaxation.quadrature[r]), densities[v]);
    }
  }
  for (Index r = 0; r < rows; ++r) {
    WIGNER_UNROLL for (Index v = 0; v < width / lanes; ++v) {
      const Index at = r * width + v * lanes;
      const Vector shape = per_column ? hn::Load(tag, profile + at) : hn::Set(tag, profile[r]);
      const Vector gap = hn::MulSub(densities[v], shape, hn::Load(tag, tile + at));
      hn::Store(hn::MulAdd(rates[v], gap, hn::Load(tag, out + at)), tag, out + at);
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

/// Stores one vector of a row, or those of its lanes that lie among the columns.
HWY_INLINE void store_within(Vector values, Index lane, Range columns, double* row) {
  if (columns.size() < width) {
    const auto before = [&](Index column) HWY_ATTR {
      return hn::FirstN(tag, std::clamp<Index>(column - lane, 0, lanes));
    };
    values = hn::IfThenElse(hn::AndNot(before(columns.begin), before(columns.end)), values,
                            hn::Load(tag, row + lane));
  }
  hn::Store(values, tag, row + lane);
}

void sample_lines(LineSampling own, double* out) {
  for (Index l = 0; l < own.line_count; ++l) {
    const double* line = own.lines + l * own.line_pitch;
    for (Index r = 0; r < own.rows_per_line; ++r, out += width) {
      for (Index lane = 0; lane < width; lane += lanes) {
        Vector sum = hn::Zero(tag);
        for (Index t = r * own.taps; t < (r + 1) * own.taps; ++t) {
          sum = hn::MulAdd(all(own.weights[t]), hn::LoadU(tag, line + own.offsets[t] + lane), sum);
        }
        store_within(sum, lane, own.columns, out);
      }
    }
  }
}

/// Zero stands for any number.
template <int Taps, int Runs>
void line_differences_by(LineDifferences own, double* out) {
  const Index taps = Taps > 0 ? Taps : own.taps;
  const Index runs = Runs > 0 ? Runs : own.runs;
  for (const LineDifferences::Pair& pair : own.pairs) {
    const double* weights = own.weights + pair.filter * taps;
    const std::int32_t* offsets = own.offsets + 2 * runs * pair.filter;
    WIGNER_UNROLL for (Index lane = 0; lane < width; lane += lanes) {
      Vector sum = hn::Zero(tag);
      WIGNER_UNROLL for (Index run = 0; run < runs; ++run) {
        const double* up = in_register(own.lines + pair.ahead + offsets[run] + lane);
        const double* down = in_register(own.lines + pair.behind + offsets[runs + run] + lane);
        WIGNER_UNROLL for (Index t = run; t < taps; t += runs) {
          sum = hn::MulAdd(all(weights[t]), hn::Sub(hn::LoadU(tag, up++), hn::LoadU(tag, down--)),
                           sum);
        }
      }
      store_within(sum, lane, own.columns, out);
    }
    out += width;
  }
}

/// The stencils of the self-consistent field, bounded and periodic, have code of their own.
void line_differences(const LineDifferences& differences, double* tile) {
  const auto has = [&](Index taps, Index runs) {
    return differences.taps == taps && differences.runs == runs;
  };
  if (has(6, 1)) return line_differences_by<6, 1>(differences, tile);
  if (has(12, 2)) return line_differences_by<12, 2>(differences, tile);
  line_differences_by<0, 0>(differences, tile);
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

HWY_EXPORT(line_differences);
void line_differences(const LineDifferences& differences, double* tile) {
  HWY_DYNAMIC_DISPATCH(line_differences)(differences, tile);
}

HWY_EXPORT(pair_differences);
void pair_differences(const double* tile, std::span<const ModePair> pairs, double* out) {
  HWY_DYNAMIC_DISPATCH(pair_differences)(tile, pairs, out);
}

}  // namespace wigner::kernels
#endif

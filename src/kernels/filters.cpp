#include "kernels/filters.hpp"

#include <algorithm>
#include <cmath>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/filters.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "kernels/vectors-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace wigner::kernels::HWY_NAMESPACE {
namespace {

/// Several vectors at once, which hides the latency of each one's chain of additions.
template <int Vectors>
HWY_INLINE void sum_vectors(Taps<Real> taps, Index at, Real* out) {
  Vector sums[Vectors];
  WIGNER_UNROLL for (Vector& sum : sums) sum = hn::Zero(tag);
  for (const TapOf<Real>& tap : taps) {
    const Vector weight = all(tap.weight);
    const Real* values = in_register(tap.values + at);
    WIGNER_UNROLL for (int v = 0; v < Vectors; ++v) {
      sums[v] = hn::MulAdd(weight, hn::LoadU(tag, values + v * lanes), sums[v]);
    }
  }
  WIGNER_UNROLL for (int v = 0; v < Vectors; ++v) hn::StoreU(sums[v], tag, out + at + v * lanes);
}

void weighted_sum(Taps<Real> taps, Index count, Real* out) {
  Index at = 0;
  for (; at + 8 * lanes <= count; at += 8 * lanes) sum_vectors<8>(taps, at, out);
  for (; at + 2 * lanes <= count; at += 2 * lanes) sum_vectors<2>(taps, at, out);
  for (; at < count; at += lanes) {
    const auto inside = hn::FirstN(tag, std::min(lanes, count - at));
    Vector sum = hn::Zero(tag);
    for (const TapOf<Real>& tap : taps) {
      sum = hn::MulAdd(all(tap.weight), hn::MaskedLoad(inside, tag, tap.values + at), sum);
    }
    hn::BlendedStore(sum, inside, tag, out + at);
  }
}

HWY_INLINE void store_first(Vector values, Index count, Real* out) {
  if (count == lanes) {
    hn::StoreU(values, tag, out);
  } else {
    hn::BlendedStore(values, hn::FirstN(tag, count), tag, out);
  }
}

template <int Vectors>
HWY_INLINE void fetch_ahead(const Real* values) {
  WIGNER_UNROLL for (Index i = 0; i < Vectors * lanes; i += width) fetch_early(values + i);
}

/// One vector of results on each of several lines. Inputs are broadcast and the weights slide
/// across the lanes, so consecutive inputs may lie anywhere.
template <int Lines>
HWY_INLINE void filter_vector(const RotatingFilter<Real>& filter, Index line, Index node,
                              Real* out) {
  const Index count = std::min(lanes, filter.nodes - node);
  Vector sums[Lines];
  WIGNER_UNROLL for (Vector& sum : sums) sum = hn::Zero(tag);
  const Weights<Real>& weights = filter.weights;
  const Real* first_weight = weights.reversed + width + weights.taps - 1;
  for (Index t = 0; t < weights.taps + count - 1; ++t) {
    const Vector slid = hn::LoadU(tag, first_weight - t);
    const Real* values = in_register(filter.planes[node + t] + line);
    WIGNER_UNROLL for (int l = 0; l < Lines; ++l) {
      sums[l] = hn::MulAdd(slid, hn::Set(tag, values[l]), sums[l]);
    }
  }
  const Vector scale = all(filter.scale);
  WIGNER_UNROLL for (int l = 0; l < Lines; ++l) {
    const Index at = (line + l) * filter.nodes + node;
    const Vector base =
        filter.addend != nullptr ? hn::LoadU(tag, filter.addend + at) : hn::Zero(tag);
    store_first(hn::MulAdd(scale, sums[l], base), count, out + at);
  }
}

/// Filters as many groups of lines as fit from `line` on, and returns the first line left over.
template <int Lines>
HWY_INLINE Index filter_lines(const RotatingFilter<Real>& filter, Index line, Real* out) {
  for (; line + Lines <= filter.plane_size; line += Lines) {
    for (Index node = 0; node < filter.nodes; node += lanes) {
      if (filter.upcoming != nullptr)
        fetch_ahead<Lines>(filter.upcoming + line * filter.nodes + node * Lines);
      filter_vector<Lines>(filter, line, node, out);
    }
  }
  return line;
}

void filter_block(const RotatingFilter<Real>& filter, Real* out) {
  const RotatingFilter<Real> own =
      filter;  // which no store can change, so it may stay in registers
  // AVX-512 has the registers for sixteen sums.
  Index line = lanes == width ? filter_lines<16>(own, 0, out) : 0;
  line = filter_lines<8>(own, line, out);
  line = filter_lines<4>(own, line, out);
  line = filter_lines<2>(own, line, out);
  filter_lines<1>(own, line, out);
}

double largest_magnitude(const Real* values, Index count) {
  Vector largest = hn::Zero(tag);
  Vector poison = hn::Zero(tag);  // 0·x is NaN for an infinite or NaN x; max would drop a NaN
  for (Index at = 0; at < count; at += lanes) {
    const Vector value =
        hn::MaskedLoad(hn::FirstN(tag, std::min(lanes, count - at)), tag, values + at);
    largest = hn::Max(largest, hn::Abs(value));
    poison = hn::MulAdd(hn::Zero(tag), value, poison);
  }
  return hn::GetLane(hn::MaxOfLanes(tag, largest)) + hn::GetLane(hn::SumOfLanes(tag, poison));
}

double attenuate(const double* factors, Index count, Real* values) {
  Wide lost = hn::Zero(wide_tag);
  Index at = 0;
  for (; at + wide_lanes <= count; at += wide_lanes) {
    const Wide before = load_wide(values + at);
    const Wide after = hn::Mul(before, load_wide(factors + at));
    store_wide(after, values + at);
    lost = hn::Add(lost, hn::Sub(before, after));
  }
  double total = hn::GetLane(hn::SumOfLanes(wide_tag, lost));
  for (; at < count; ++at) {
    const double after = values[at] * factors[at];
    total += values[at] - after;
    values[at] = static_cast<Real>(after);
  }
  return total;
}

template <int Rows>
HWY_INLINE void add_some_rows(const Real* values, Index pitch, Index count, double* sums) {
  for (Index at = 0; at < count; at += wide_lanes) {
    Wide sum = load_wide(sums + at);
    WIGNER_UNROLL for (int r = 0; r < Rows; ++r) sum =
        hn::Add(sum, load_wide(values + r * pitch + at));
    store_wide(sum, sums + at);
  }
}

void add_rows(const Real* values, Index pitch, Index rows, Index count, double* sums) {
  Index r = 0;
  for (; r + 8 <= rows; r += 8) add_some_rows<8>(values + r * pitch, pitch, count, sums);
  for (; r < rows; ++r) add_some_rows<1>(values + r * pitch, pitch, count, sums);
}

}  // namespace
}  // namespace wigner::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace wigner::kernels {

HWY_EXPORT(weighted_sum);
template <>
void weighted_sum(Taps<Real> taps, Index count, Real* out) {
  HWY_DYNAMIC_DISPATCH(weighted_sum)(taps, count, out);
}

HWY_EXPORT(add_rows);
template <>
void add_rows(const Real* values, Index pitch, Index rows, Index count, double* sums) {
  HWY_DYNAMIC_DISPATCH(add_rows)(values, pitch, rows, count, sums);
}

HWY_EXPORT(filter_block);
template <>
void filter_block(const RotatingFilter<Real>& filter, Real* out) {
  HWY_DYNAMIC_DISPATCH(filter_block)(filter, out);
}

HWY_EXPORT(largest_magnitude);
template <>
double largest_magnitude(const Real* values, Index count) {
  return HWY_DYNAMIC_DISPATCH(largest_magnitude)(values, count);
}

HWY_EXPORT(attenuate);
template <>
double attenuate(const double* factors, Index count, Real* values) {
  return HWY_DYNAMIC_DISPATCH(attenuate)(factors, count, values);
}

}  // namespace wigner::kernels
#endif

#include "kernels/filters.hpp"

#include <algorithm>
#include <cmath>

#include "core/buffer.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/filters.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "kernels/vectors-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace wigner::kernels::HWY_NAMESPACE {

/// Several vectors at once, which hides the latency of each one's chain of additions.
template <int Vectors>
HWY_INLINE void sum_vectors(std::span<const Tap> taps, Index at, double* out) {
  Vector sums[Vectors];
  WIGNER_UNROLL for (Vector& sum : sums) sum = hn::Zero(tag);
  for (const Tap& tap : taps) {
    const Vector weight = hn::Set(tag, tap.weight);
    const double* values = in_register(tap.values + at);
    WIGNER_UNROLL for (int v = 0; v < Vectors; ++v) {
      sums[v] = hn::MulAdd(weight, hn::LoadU(tag, values + v * lanes), sums[v]);
    }
  }
  WIGNER_UNROLL for (int v = 0; v < Vectors; ++v) hn::StoreU(sums[v], tag, out + at + v * lanes);
}

void weighted_sum(std::span<const Tap> taps, Index count, double* out) {
  Index at = 0;
  for (; at + 8 * lanes <= count; at += 8 * lanes) sum_vectors<8>(taps, at, out);
  for (; at + 2 * lanes <= count; at += 2 * lanes) sum_vectors<2>(taps, at, out);
  for (; at < count; at += lanes) {
    const auto inside = hn::FirstN(tag, std::min(lanes, count - at));
    Vector sum = hn::Zero(tag);
    for (const Tap& tap : taps) {
      sum = hn::MulAdd(hn::Set(tag, tap.weight), hn::MaskedLoad(inside, tag, tap.values + at), sum);
    }
    hn::BlendedStore(sum, inside, tag, out + at);
  }
}

HWY_INLINE void store_first(Vector values, Index width, double* out) {
  if (width == lanes) {
    hn::StoreU(values, tag, out);
  } else {
    hn::BlendedStore(values, hn::FirstN(tag, width), tag, out);
  }
}

template <int Vectors>
HWY_INLINE void fetch_ahead(const double* values) {
  WIGNER_UNROLL for (Index i = 0; i < Vectors * lanes; i += line_doubles) fetch_early(values + i);
}

/// One vector of results on each of several lines. Inputs are broadcast and the weights slide
/// across the lanes, so consecutive inputs may lie anywhere.
template <int Lines>
HWY_INLINE void filter_vector(const RotatingFilter& filter, Index line, Index node, double* out) {
  const Index width = std::min(lanes, filter.nodes - node);
  Vector sums[Lines];
  WIGNER_UNROLL for (Vector& sum : sums) sum = hn::Zero(tag);
  const Weights& weights = filter.weights;
  const double* first_weight = weights.reversed + line_doubles + weights.taps - 1;
  for (Index t = 0; t < weights.taps + width - 1; ++t) {
    const Vector slid = hn::LoadU(tag, first_weight - t);
    const double* values = in_register(filter.planes[node + t] + line);
    WIGNER_UNROLL for (int l = 0; l < Lines; ++l) {
      sums[l] = hn::MulAdd(slid, hn::Set(tag, values[l]), sums[l]);
    }
  }
  const Vector scale = hn::Set(tag, filter.scale);
  WIGNER_UNROLL for (int l = 0; l < Lines; ++l) {
    const Index at = (line + l) * filter.nodes + node;
    const Vector base =
        filter.addend != nullptr ? hn::LoadU(tag, filter.addend + at) : hn::Zero(tag);
    store_first(hn::MulAdd(scale, sums[l], base), width, out + at);
  }
}

/// Filters as many groups of lines as fit from `line` on, and returns the first line left over.
template <int Lines>
HWY_INLINE Index filter_lines(const RotatingFilter& filter, Index line, double* out) {
  for (; line + Lines <= filter.plane_size; line += Lines) {
    for (Index node = 0; node < filter.nodes; node += lanes) {
      if (filter.upcoming != nullptr)
        fetch_ahead<Lines>(filter.upcoming + line * filter.nodes + node * Lines);
      filter_vector<Lines>(filter, line, node, out);
    }
  }
  return line;
}

void filter_block(const RotatingFilter& filter, double* out) {
  const RotatingFilter own = filter;  // which no store can change, so it may stay in registers
  // AVX-512 has the registers for sixteen sums.
  Index line = lanes == 8 ? filter_lines<16>(own, 0, out) : 0;
  line = filter_lines<8>(own, line, out);
  line = filter_lines<4>(own, line, out);
  line = filter_lines<2>(own, line, out);
  filter_lines<1>(own, line, out);
}

double largest_magnitude(const double* values, Index count) {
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

double attenuate(const double* factors, Index count, double* values) {
  Vector lost = hn::Zero(tag);
  for (Index at = 0; at < count; at += lanes) {
    const auto inside = hn::FirstN(tag, std::min(lanes, count - at));
    const Vector before = hn::MaskedLoad(inside, tag, values + at);
    const Vector after = hn::Mul(before, hn::MaskedLoad(inside, tag, factors + at));
    hn::BlendedStore(after, inside, tag, values + at);
    lost = hn::Add(lost, hn::Sub(before, after));
  }
  return hn::GetLane(hn::SumOfLanes(tag, lost));
}

}  // namespace wigner::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace wigner::kernels {

HWY_EXPORT(weighted_sum);
void weighted_sum(std::span<const Tap> taps, Index count, double* out) {
  HWY_DYNAMIC_DISPATCH(weighted_sum)(taps, count, out);
}

HWY_EXPORT(filter_block);
void filter_block(const RotatingFilter& filter, double* out) {
  HWY_DYNAMIC_DISPATCH(filter_block)(filter, out);
}

HWY_EXPORT(largest_magnitude);
double largest_magnitude(const double* values, Index count) {
  return HWY_DYNAMIC_DISPATCH(largest_magnitude)(values, count);
}

HWY_EXPORT(attenuate);
double attenuate(const double* factors, Index count, double* values) {
  return HWY_DYNAMIC_DISPATCH(attenuate)(factors, count, values);
}

}  // namespace wigner::kernels
#endif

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
  WIGNER_UNROLL for (int v = 0; v < Vectors; ++v) sums[v] = hn::Zero(tag);
  for (const Tap& tap : taps) {
    const Vector weight = hn::Set(tag, tap.weight);
    const double* values = tap.values + at;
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

/// One vector of results on each of several lines. Inputs are broadcast and the weights slide
/// across the lanes, so no load straddles cache lines and boundaries need no special code.
template <int Lines>
HWY_INLINE void filter_vector(const RotatingFilter& filter, Index line, Index node, double* out) {
  Vector sums[Lines];
  WIGNER_UNROLL for (int l = 0; l < Lines; ++l) sums[l] = hn::Zero(tag);
  const Index width = std::min(lanes, filter.nodes - node);
  const double* first_weight = filter.reversed_weights + line_doubles + filter.taps - 1;
  for (Index t = 0; t < filter.taps + width - 1; ++t) {
    const Vector weights = hn::LoadU(tag, first_weight - t);
    const double* values = filter.planes[node + t] + line;
    WIGNER_UNROLL for (int l = 0; l < Lines; ++l) {
      sums[l] = hn::MulAdd(weights, hn::Set(tag, values[l]), sums[l]);
    }
  }
  const auto inside = hn::FirstN(tag, width);
  const Vector scale = hn::Set(tag, filter.scale);
  const double* addend = filter.addend;
  const Index nodes = filter.nodes;
  WIGNER_UNROLL for (int l = 0; l < Lines; ++l) {
    const Index at = (line + l) * nodes + node;
    const Vector base = addend != nullptr ? hn::LoadU(tag, addend + at) : hn::Zero(tag);
    const Vector result = hn::MulAdd(scale, sums[l], base);
    if (width == lanes) {
      hn::StoreU(result, tag, out + at);
    } else {
      hn::BlendedStore(result, inside, tag, out + at);
    }
  }
}

void apply(const RotatingFilter& filter, double* out) {
  constexpr int together = 8;
  Index line = 0;
  for (; line + together <= filter.plane_size; line += together) {
    for (Index node = 0; node < filter.nodes; node += lanes) {
      if (filter.upcoming != nullptr) {
        const double* ahead = filter.upcoming + line * filter.nodes + node * together;
        for (Index i = 0; i < lanes; ++i) __builtin_prefetch(ahead + i * together, 0, 2);
      }
      filter_vector<together>(filter, line, node, out);
    }
  }
  for (; line < filter.plane_size; ++line) {
    for (Index node = 0; node < filter.nodes; node += lanes) {
      filter_vector<1>(filter, line, node, out);
    }
  }
}

void recur_both_ways(double factor, Index count, double* values) {
  const Vector z = hn::Set(tag, factor);
  const auto recur = [&](Vector previous, double* at) HWY_ATTR {
    const Vector next = hn::MulAdd(z, previous, hn::LoadU(tag, at));
    hn::StoreU(next, tag, at);
    return next;
  };
  for (Index lane = 0; lane < 8; lane += lanes) {
    Vector carried = hn::Zero(tag);
    for (Index i = 0; i < count; i += 8) carried = recur(carried, values + i + lane);
    carried = hn::Zero(tag);
    for (Index i = count - 8; i >= 0; i -= 8) carried = recur(carried, values + i + lane);
  }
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

HWY_EXPORT(apply);
void apply(const RotatingFilter& filter, double* out) { HWY_DYNAMIC_DISPATCH(apply)(filter, out); }

HWY_EXPORT(recur_both_ways);
void recur_both_ways(double factor, Index count, double* values) {
  HWY_DYNAMIC_DISPATCH(recur_both_ways)(factor, count, values);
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

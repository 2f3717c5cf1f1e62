#include "kernels/lines.hpp"

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/lines.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "kernels/vectors-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace wigner::kernels::HWY_NAMESPACE {
namespace {

// Both filters work in steps of eight nodes, so floats take no wider vectors than that.
using ShortTag = hn::CappedTag<Real, 8>;
using Short = hn::Vec<ShortTag>;
constexpr ShortTag short_tag;
constexpr Index short_lanes = hn::MaxLanes(short_tag);

// A load that straddles two cache lines costs as much as two. So each load serves two taps that
// are `half` apart, and the sums of the early taps are moved up by `half` afterwards.
constexpr Index half = LineFilters<Real>::taps / 2;
constexpr Index stretch = LineFilters<Real>::stretch;
constexpr int carry_vectors = std::max<int>(1, half / short_lanes);
constexpr int group_vectors = HWY_MAX_BYTES >= 64 ? 8 : 4;  // two sums each must stay in registers

/// With x = input + at + half and t < half: early[i] = Σ weights[t] · x[i + t], and late[i] is the
/// same with weights[half + t].
template <int Vectors>
HWY_INLINE void sum_halves(std::span<const LineFilters<Real>::Part> parts, bool in_middle, Index at,
                           Short* early, Short* late) {
  WIGNER_UNROLL for (int v = 0; v < Vectors; ++v) early[v] = late[v] = hn::Zero(short_tag);
  for (const LineFilters<Real>::Part& part : parts) {
    const Real* x =
        in_register(in_middle ? part.line + (part.first + at + half) : part.ends + (at + half));
    const Real* upcoming = in_register(part.upcoming + at);
    WIGNER_UNROLL for (Index t = 0; t < half; ++t) {
      const Short early_weight = hn::Set(short_tag, part.weights[t]);
      const Short late_weight = hn::Set(short_tag, part.weights[half + t]);
      WIGNER_UNROLL for (int v = 0; v < Vectors; ++v) {
        if (v % half == t && v * short_lanes % width == 0)
          __builtin_prefetch(upcoming + v * short_lanes);
        const Short value = load_once(short_tag, x + v * short_lanes + t);
        early[v] = hn::MulAdd(early_weight, value, early[v]);
        late[v] = hn::MulAdd(late_weight, value, late[v]);
      }
    }
  }
}

/// `carry` holds the early sums of the nodes just before `first`, and afterwards the last ones.
HWY_INLINE void filter_stretch(const LineFilters<Real>& filters, Index first,
                               Short (&carry)[carry_vectors], Real* results) {
  for (Index at = 0; at < stretch; at += group_vectors * short_lanes) {
    Short early[carry_vectors + group_vectors];
    Short late[group_vectors];
    WIGNER_UNROLL for (int v = 0; v < carry_vectors; ++v) early[v] = carry[v];
    sum_halves<group_vectors>(filters.parts, filters.middle.contains(first), first + at,
                              early + carry_vectors, late);
    WIGNER_UNROLL for (int v = 0; v < group_vectors; ++v) {
#if HWY_TARGET != HWY_SCALAR
      if (short_lanes > half) early[v] = hn::ConcatLowerUpper(short_tag, early[v + 1], early[v]);
#endif
      hn::Store(hn::Add(early[v], late[v]), short_tag, results + at + v * short_lanes);
    }
    WIGNER_UNROLL for (int v = 0; v < carry_vectors; ++v) carry[v] = early[group_vectors + v];
  }
}

void filter_line(const LineFilters<Real>& shared, Real* out) {
  const LineFilters<Real> filters =
      shared;  // which no store can change, so it may stay in registers
  Short carry[carry_vectors];
  Short unused[carry_vectors];
  sum_halves<carry_vectors>(filters.parts, filters.middle.contains(0), -half, carry, unused);
#if HWY_TARGET != HWY_SCALAR
  if (short_lanes > half) carry[0] = hn::ConcatLowerLower(short_tag, carry[0], carry[0]);
#endif
  HWY_ALIGN Real held[2 * stretch];
  Index first = 0;
  for (; first < filters.nodes; first += stretch) {
    filter_stretch(filters, first, carry, held + (first & stretch));
    if (first == 0) continue;
    const Real* late_results = held + (~first & stretch);
    WIGNER_UNROLL for (Index i = 0; i < stretch; i += short_lanes) {
      if (i % width == 0) __builtin_prefetch(out + first + stretch + i);
      hn::StoreU(hn::Load(short_tag, late_results + i), short_tag, out + first - stretch + i);
    }
  }
  first -= stretch;
  std::copy_n(held + (first & stretch), filters.nodes - first, out + first);
}

void recur_both_ways(double factor, Index count, Real* values) {
  const Short z = hn::Set(short_tag, static_cast<Real>(factor));
  const auto recur = [&](Short previous, Real* at) HWY_ATTR {
    const Short next = hn::MulAdd(z, previous, hn::LoadU(short_tag, at));
    hn::StoreU(next, short_tag, at);
    return next;
  };
  for (Index lane = 0; lane < 8; lane += short_lanes) {
    Short carried = hn::Zero(short_tag);
    for (Index i = 0; i < count; i += 8) carried = recur(carried, values + i + lane);
    carried = hn::Zero(short_tag);
    for (Index i = count - 8; i >= 0; i -= 8) carried = recur(carried, values + i + lane);
  }
}

}  // namespace
}  // namespace wigner::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace wigner::kernels {

HWY_EXPORT(filter_line);
template <>
void filter_line(const LineFilters<Real>& filters, Real* out) {
  HWY_DYNAMIC_DISPATCH(filter_line)(filters, out);
}

HWY_EXPORT(recur_both_ways);
template <>
void recur_both_ways(double factor, Index count, Real* values) {
  HWY_DYNAMIC_DISPATCH(recur_both_ways)(factor, count, values);
}

}  // namespace wigner::kernels
#endif

#include "kernels/lines.hpp"

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/lines.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "kernels/vectors-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace wigner::kernels::HWY_NAMESPACE {

// A load that straddles two cache lines costs as much as two. So each load serves two taps that
// are `half` apart, and the sums of the early taps are moved up by `half` afterwards.
constexpr Index half = LineFilters::taps / 2;
constexpr Index stretch = LineFilters::stretch;
constexpr int carry_vectors = std::max<int>(1, half / lanes);
constexpr int group_vectors = lanes == 8 ? 8 : 4;  // two sums each must stay in registers

/// Left to itself the compiler loads again for each use.
HWY_INLINE Vector load_once(const double* values) {
  Vector loaded = hn::LoadU(tag, values);
#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX2
  asm("" : "+v"(loaded.raw));
#endif
  return loaded;
}

/// With x = input + at + half and t < half: early[i] = Σ weights[t] · x[i + t], and late[i] is the
/// same with weights[half + t].
template <int Vectors>
HWY_INLINE void sum_halves(std::span<const LineFilters::Part> parts, bool in_middle, Index at,
                           Vector* early, Vector* late) {
  WIGNER_UNROLL for (int v = 0; v < Vectors; ++v) early[v] = late[v] = hn::Zero(tag);
  for (const LineFilters::Part& part : parts) {
    const double* x =
        in_register(in_middle ? part.line + (part.first + at + half) : part.ends + (at + half));
    const double* upcoming = in_register(part.upcoming + at);
    WIGNER_UNROLL for (Index t = 0; t < half; ++t) {
      const Vector early_weight = hn::Set(tag, part.weights[t]);
      const Vector late_weight = hn::Set(tag, part.weights[half + t]);
      WIGNER_UNROLL for (int v = 0; v < Vectors; ++v) {
        if (v % half == t && v * lanes % line_doubles == 0)
          __builtin_prefetch(upcoming + v * lanes);
        const Vector value = load_once(x + v * lanes + t);
        early[v] = hn::MulAdd(early_weight, value, early[v]);
        late[v] = hn::MulAdd(late_weight, value, late[v]);
      }
    }
  }
}

/// `carry` holds the early sums of the nodes just before `first`, and afterwards the last ones.
HWY_INLINE void filter_stretch(const LineFilters& filters, Index first,
                               Vector (&carry)[carry_vectors], double* results) {
  for (Index at = 0; at < stretch; at += group_vectors * lanes) {
    Vector early[carry_vectors + group_vectors];
    Vector late[group_vectors];
    WIGNER_UNROLL for (int v = 0; v < carry_vectors; ++v) early[v] = carry[v];
    sum_halves<group_vectors>(filters.parts, filters.middle.contains(first), first + at,
                              early + carry_vectors, late);
    WIGNER_UNROLL for (int v = 0; v < group_vectors; ++v) {
#if HWY_MAX_BYTES >= 64
      early[v] = hn::ConcatLowerUpper(tag, early[v + 1], early[v]);
#endif
      hn::Store(hn::Add(early[v], late[v]), tag, results + at + v * lanes);
    }
    WIGNER_UNROLL for (int v = 0; v < carry_vectors; ++v) carry[v] = early[group_vectors + v];
  }
}

void filter_line(const LineFilters& shared, double* out) {
  const LineFilters filters = shared;  // which no store can change, so it may stay in registers
  Vector carry[carry_vectors];
  Vector unused[carry_vectors];
  sum_halves<carry_vectors>(filters.parts, filters.middle.contains(0), -half, carry, unused);
#if HWY_MAX_BYTES >= 64
  carry[0] = hn::ConcatLowerLower(tag, carry[0], carry[0]);
#endif
  HWY_ALIGN double held[2 * stretch];
  Index first = 0;
  for (; first < filters.nodes; first += stretch) {
    filter_stretch(filters, first, carry, held + (first & stretch));
    if (first == 0) continue;
    const double* late_results = held + (~first & stretch);
    WIGNER_UNROLL for (Index i = 0; i < stretch; i += lanes) {
      if (i % line_doubles == 0) __builtin_prefetch(out + first + stretch + i);
      hn::StoreU(hn::Load(tag, late_results + i), tag, out + first - stretch + i);
    }
  }
  first -= stretch;
  std::copy_n(held + (first & stretch), filters.nodes - first, out + first);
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

}  // namespace wigner::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace wigner::kernels {

HWY_EXPORT(filter_line);
void filter_line(const LineFilters& filters, double* out) {
  HWY_DYNAMIC_DISPATCH(filter_line)(filters, out);
}

HWY_EXPORT(recur_both_ways);
void recur_both_ways(double factor, Index count, double* values) {
  HWY_DYNAMIC_DISPATCH(recur_both_ways)(factor, count, values);
}

}  // namespace wigner::kernels
#endif

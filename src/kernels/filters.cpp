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

/// Makes lane j of vector i lane i of vector j, by swapping ever larger blocks.
HWY_INLINE void transpose([[maybe_unused]] Vector (&square)[lanes]) {
#if HWY_TARGET != HWY_SCALAR
  constexpr Index block = 16 / sizeof(Real);  // interleaving keeps to these
  const auto for_pairs = [&](Index distance, const auto& trade) WIGNER_INLINED {
    WIGNER_UNROLL for (Index i = 0; i < lanes; ++i) {
      if ((i & distance) == 0 && distance < lanes) trade(square[i], square[i + distance]);
    }
  };
  const auto interleave = [](auto units) {
    return [=](Vector& a, Vector& b) WIGNER_INLINED {
      const auto first = hn::BitCast(units, a);
      const auto second = hn::BitCast(units, b);
      a = hn::BitCast(tag, hn::InterleaveLower(units, first, second));
      b = hn::BitCast(tag, hn::InterleaveUpper(units, first, second));
    };
  };
  for_pairs(1, interleave(tag));
  if (block == 4) {
    for_pairs(2, interleave(hn::Repartition<double, Tag>()));
    WIGNER_UNROLL for (Index i = 0; i + 2 < lanes; i += 4) std::swap(square[i + 1], square[i + 2]);
  }
  if (lanes == 4 * block) {
    for_pairs(block, [](Vector& a, Vector& b) WIGNER_INLINED {
      const Vector first = a;
      a = hn::OddEvenBlocks(hn::SwapAdjacentBlocks(b), first);
      b = hn::OddEvenBlocks(b, hn::SwapAdjacentBlocks(first));
    });
  }
  if (lanes > block) {
    for_pairs(lanes / 2, [](Vector& a, Vector& b) WIGNER_INLINED {
      const Vector first = a;
      a = hn::ConcatLowerLower(tag, b, first);
      b = hn::ConcatUpperUpper(tag, b, first);
    });
  }
#endif
}

/// A vector of results on each of a vector's worth of lines. They are summed across the lines, so
/// that each load serves several taps, and then turned.
template <int Taps, bool Whole>
HWY_INLINE void filter_square(const RotatingFilter<Real>& filter, Index line, Index node,
                              Real* out) {
  Vector sums[lanes];
  WIGNER_UNROLL for (Vector& sum : sums) sum = hn::Zero(tag);
  for (Index tap = 0; tap < filter.weights.taps; tap += Taps) {
    Vector weights[Taps];
    WIGNER_UNROLL for (Index t = 0; t < Taps; ++t) weights[t] =
        hn::Set(tag, filter.weights[tap + t]);
    const Real* const* planes = filter.planes + node + tap;
    _Pragma("GCC unroll 24") for (Index i = 0; i < lanes + Taps - 1; ++i) {
      const Vector values = load_once(tag, planes[i] + line);
      WIGNER_UNROLL for (Index t = 0; t < Taps; ++t) {
        if (t <= i && i - t < lanes) sums[i - t] = hn::MulAdd(weights[t], values, sums[i - t]);
      }
    }
  }
  transpose(sums);
  const Index count = Whole ? lanes : std::min(lanes, filter.nodes - node);
  const Vector scale = all(filter.scale);
  Index at = line * filter.nodes + node;
  WIGNER_UNROLL for (Index l = 0; l < lanes; ++l, at += filter.nodes) {
    if (!Whole && line + l >= filter.plane_size) break;
    if (filter.addend != nullptr) {
      store_first(hn::MulAdd(scale, sums[l], hn::LoadU(tag, filter.addend + at)), count, out + at);
    } else {
      store_first(hn::Mul(scale, sums[l]), count, out + at);
    }
  }
}

template <int Taps>
void filter_squares(RotatingFilter<Real> filter, Real* out) {
  for (Index line = 0; line < filter.plane_size; line += lanes) {
    for (Index node = 0; node < filter.nodes; node += lanes) {
      if (filter.upcoming != nullptr) {
        const Real* upcoming = filter.upcoming + line * filter.nodes + node * lanes;
        WIGNER_UNROLL for (Index i = 0; i < lanes * lanes; i += width) fetch_early(upcoming + i);
      }
      if (line + lanes <= filter.plane_size && node + lanes <= filter.nodes) {
        filter_square<Taps, true>(filter, line, node, out);
      } else {
        filter_square<Taps, false>(filter, line, node, out);
      }
    }
  }
}

void filter_block(const RotatingFilter<Real>& filter, Real* out) {
  // AVX-512 has the registers for eight weights.
  if (HWY_MAX_BYTES >= 64 && filter.weights.taps % 8 == 0) return filter_squares<8>(filter, out);
  filter_squares<4>(filter, out);
}

template <int Vectors>
HWY_INLINE void recur_strip(const Recurrences<Real>& along, Index at, Index count, Real* out) {
  const double z = along.pole;
  const Index nodes = along.nodes;
  const Vector pole = all(z);
  Vector sums[Vectors];
  const auto start = [&](const Real* values, double factor) WIGNER_INLINED {
    WIGNER_UNROLL for (int v = 0; v < Vectors; ++v) sums[v] =
        hn::Mul(all(factor), hn::LoadU(tag, values + v * lanes));
  };
  const auto take = [&](const Real* values) WIGNER_INLINED {
    WIGNER_UNROLL for (int v = 0; v < Vectors; ++v) sums[v] =
        hn::MulAdd(pole, sums[v], hn::LoadU(tag, values + v * lanes));
  };
  const auto add = [&](double own, const Real* values, double factor) WIGNER_INLINED {
    WIGNER_UNROLL for (int v = 0; v < Vectors; ++v) sums[v] =
        hn::MulAdd(all(factor), hn::LoadU(tag, values + v * lanes), hn::Mul(all(own), sums[v]));
  };
  const auto keep = [&](Real* values) WIGNER_INLINED {
    WIGNER_UNROLL for (int v = 0; v < Vectors; ++v) store_first(sums[v], count, values + v * lanes);
  };
  const auto input = [&](Index i) { return along.planes[i] + at; };
  const auto result = [&](Index i) { return out + i * along.plane_size + at; };
  const bool is_ring = along.run_up > 0;
  double lap = 1;
  for (Index i = 0; i < along.run_up; ++i) lap *= z;

  start(input(0), is_ring ? 0 : 1 / (1 - z));
  for (Index i = nodes - along.run_up; i < nodes; ++i) take(input(i));
  if (is_ring) add(1 / (1 - lap), input(0), 0);
  for (Index i = 0; i < nodes; ++i) {
    take(input(i));
    keep(result(i));
  }
  add(is_ring ? 0 : z / (1 - z * z), input(nodes - 1), is_ring ? 0 : 1 / ((1 - z) * (1 - z * z)));
  for (Index i = along.run_up - 1; i >= 0; --i) take(result(i));
  if (is_ring) add(1 / (1 - lap), input(0), 0);
  for (Index i = nodes - 1; i >= 0; --i) {
    take(result(i));
    keep(result(i));
  }
}

void recur_planes(Recurrences<Real> along, Real* out) {
  Index at = 0;
  for (; at + 8 * lanes <= along.plane_size; at += 8 * lanes) recur_strip<8>(along, at, lanes, out);
  for (; at + 4 * lanes <= along.plane_size; at += 4 * lanes) recur_strip<4>(along, at, lanes, out);
  for (; at + 2 * lanes <= along.plane_size; at += 2 * lanes) recur_strip<2>(along, at, lanes, out);
  for (; at < along.plane_size; at += lanes)
    recur_strip<1>(along, at, std::min(lanes, along.plane_size - at), out);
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

HWY_EXPORT(recur_planes);
template <>
void recur_planes(const Recurrences<Real>& recurrences, Real* out) {
  HWY_DYNAMIC_DISPATCH(recur_planes)(recurrences, out);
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

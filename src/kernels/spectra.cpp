#include "kernels/spectra.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "core/buffer.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/spectra.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "kernels/vectors-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace wigner::kernels::HWY_NAMESPACE {

constexpr Index width = line_doubles;

// Two real columns a and b were transformed as z = a + ib. With S = Z(η) + Z(−η) and
// D = Z(η) − Z(−η), their own spectra are 2A = Re S + i Im D and 2B = Im S − i Re D.
#if HWY_TARGET == HWY_SCALAR

void multiply(const Multiplier& multiplier, std::span<const ModePair> pairs, double* spectrum,
              Lines /*upcoming*/ = {}) {
  for (Index p = 0; p < std::ssize(pairs); ++p) {
    for (Index a = 0; a < width; a += 2) {
      double* plus = spectrum + pairs[p].plus * width + a;
      double* minus = spectrum + pairs[p].minus * width + a;
      double real[2] = {plus[0] + minus[0], plus[1] + minus[1]};
      double imaginary[2] = {plus[1] - minus[1], minus[0] - plus[0]};
      for (Index c = 0; c < 2; ++c) {
        const double phase = multiplier.scale * multiplier.odd[p * width + a + c];
        double even = multiplier.even[p];
        if (multiplier.local != nullptr) {
          const double local = multiplier.local[p * width + a + c];
          even = multiplier.exponential ? even * local : even + local;
        }
        const double re = (multiplier.exponential ? even * std::cos(phase) : even) / 2;
        const double im = (multiplier.exponential ? even * std::sin(phase) : phase) / 2;
        const double old_real = real[c];
        real[c] = re * old_real - im * imaginary[c];
        imaginary[c] = re * imaginary[c] + im * old_real;
      }
      plus[0] = real[0] - imaginary[1];
      plus[1] = real[1] + imaginary[0];
      minus[0] = real[0] + imaginary[1];
      minus[1] = real[1] - imaginary[0];
    }
  }
}

void multiply_twice(const Multiplier& multiplier, std::span<const ModePair> pairs, double* spectrum,
                    const MomentSums& moments, std::array<Lines, 2> /*upcoming*/) {
  HWY_NAMESPACE::multiply(multiplier, pairs, spectrum);
  const Index count = moment_weights(moments.dimension);
  std::fill_n(moments.sums, (1 + count) * width, 0.0);
  for (Index p = 0; p < std::ssize(pairs); ++p) {
    const double* plus = spectrum + pairs[p].plus * width;
    const double* minus = spectrum + pairs[p].minus * width;
    const double* u = moments.weights + p * (1 + 2 * count);
    for (Index c = 0; c < width; ++c) {
      const double a = (plus[c] + minus[c]) / 2;
      const double b = (plus[c ^ 1] - minus[c ^ 1]) / (c % 2 == 0 ? 2 : -2);
      moments.sums[c] += u[0] * (a * a + b * b);
      for (Index m = 0; m < count; ++m) {
        moments.sums[(1 + m) * width + c] += u[1 + 2 * m] * a + u[2 + 2 * m] * b;
      }
    }
  }
  HWY_NAMESPACE::multiply(multiplier, pairs, spectrum);
}

#else

/// A complex number in each lane.
struct Complexes {
  Vector real;
  Vector imaginary;
};

HWY_INLINE Complexes product(Complexes a, Complexes b) {
  return {hn::NegMulAdd(a.imaginary, b.imaginary, hn::Mul(a.real, b.real)),
          hn::MulAdd(a.imaginary, b.real, hn::Mul(a.real, b.imaginary))};
}

/// Σ (−1)^n square^n / (2n + First)! over the first terms.
template <int First, int Terms>
HWY_INLINE Vector taylor_sum(Vector square) {
  static constexpr auto coefficients = [] {
    std::array<double, Terms> all{1};
    for (int n = 1; n < Terms; ++n) all[n] = -all[n - 1] / ((2 * n + First - 1) * (2 * n + First));
    return all;
  }();
  Vector sum = hn::Set(tag, coefficients[Terms - 1]);
  WIGNER_UNROLL for (int n = Terms - 2; n >= 0; --n) {
    sum = hn::MulAdd(sum, square, hn::Set(tag, coefficients[n]));
  }
  return sum;
}

/// e^(i·angle) to full precision: from the series up to ¼, and beyond that as the square of the
/// half angle's. Highway's Sin and Cos take three times as long as the longer way.
HWY_INLINE Complexes rotation(Vector angle) {
  Vector square = hn::Mul(angle, angle);
  if (hn::AllTrue(tag, hn::Lt(square, hn::Set(tag, 1.0 / 16)))) {
    return {taylor_sum<0, 7>(square), hn::Mul(angle, taylor_sum<1, 6>(square))};
  }
  const Vector turns = hn::Round(hn::Mul(angle, hn::Set(tag, 1 / (2 * pi))));
  const Vector half = hn::NegMulAdd(turns, hn::Set(tag, pi), hn::Mul(angle, hn::Set(tag, 0.5)));
  square = hn::Mul(half, half);
  const Vector c = taylor_sum<0, 11>(square);
  const Vector s = hn::Mul(half, taylor_sum<1, 11>(square));
  return {hn::NegMulAdd(s, s, hn::Mul(c, c)), hn::Mul(hn::Add(s, s), c)};
}

HWY_INLINE Vector twist() { return hn::OddEven(hn::Set(tag, -1.0), hn::Set(tag, 1.0)); }

/// Twice each real column's own spectrum.
HWY_INLINE Complexes load_pair(const ModePair& pair, const double* spectrum) {
  const Vector plus = hn::Load(tag, spectrum + pair.plus * width);
  const Vector minus = hn::Load(tag, spectrum + pair.minus * width);
  return {hn::Add(plus, minus), hn::Mul(hn::Reverse2(tag, hn::Sub(plus, minus)), twist())};
}

HWY_INLINE void store_pair(Complexes own, const ModePair& pair, double* spectrum) {
  const Vector swapped = hn::Reverse2(tag, own.imaginary);
  hn::Store(hn::NegMulAdd(swapped, twist(), own.real), tag, spectrum + pair.plus * width);
  hn::Store(hn::MulAdd(swapped, twist(), own.real), tag, spectrum + pair.minus * width);
}

/// `share` times the even part of the factor of pair p, for one vector of columns.
template <bool Exponential, bool Local>
HWY_INLINE Vector even_part(const Multiplier& multiplier, Index p, Index lane, double share) {
  const Vector even = hn::Set(tag, share * multiplier.even[p]);
  if constexpr (!Local) return even;
  constexpr Index pairs_ahead = 32;
  fetch_early(multiplier.local + (p + pairs_ahead) * width);
  const Vector local = hn::Load(tag, multiplier.local + p * width + lane);
  return Exponential ? hn::Mul(even, local) : hn::MulAdd(local, hn::Set(tag, share), even);
}

template <bool Exponential, bool Local>
void multiply_pairs(Multiplier multiplier, std::span<const ModePair> pairs, double* spectrum,
                    Lines upcoming) {
  const Vector scale = hn::Set(tag, Exponential ? multiplier.scale : multiplier.scale / 2);
  const Lines next_odd{multiplier.odd + std::ssize(pairs) * width, width};
  for (Index p = 0; p < std::ssize(pairs); ++p) {
    const ModePair pair = pairs[p];
    const Vector shared = even_part<Exponential, false>(multiplier, p, 0, 0.5);
    next_odd.fetch(p);
    upcoming.fetch(pair.plus);
    upcoming.fetch(pair.minus);
    for (Index lane = 0; lane < width; lane += lanes) {
      const Vector even = Local ? even_part<Exponential, Local>(multiplier, p, lane, 0.5) : shared;
      Complexes factor{even, hn::Mul(scale, hn::Load(tag, multiplier.odd + p * width + lane))};
      if constexpr (Exponential) {
        const Complexes turn = rotation(factor.imaginary);
        factor = {hn::Mul(even, turn.real), hn::Mul(even, turn.imaginary)};
      }
      store_pair(product(factor, load_pair(pair, spectrum + lane)), pair, spectrum + lane);
    }
  }
}

void multiply(const Multiplier& multiplier, std::span<const ModePair> pairs, double* spectrum,
              Lines upcoming) {
  constexpr std::array kinds{multiply_pairs<false, false>, multiply_pairs<false, true>,
                             multiply_pairs<true, false>, multiply_pairs<true, true>};
  kinds[(multiplier.exponential ? 2 : 0) + (multiplier.local != nullptr ? 1 : 0)](
      multiplier, pairs, spectrum, upcoming);
}

template <int Weights, bool Local>
void multiply_twice_with(Multiplier multiplier, std::span<const ModePair> pairs, double* spectrum,
                         MomentSums moments, std::array<Lines, 2> upcoming) {
  const Vector scale = hn::Set(tag, multiplier.scale);
  const Lines next_odd{multiplier.odd + std::ssize(pairs) * width, width};
  for (Index lane = 0; lane < width; lane += lanes) {
    Vector totals[1 + Weights];
    WIGNER_UNROLL for (Vector& total : totals) total = hn::Zero(tag);
    for (Index p = 0; p < std::ssize(pairs); ++p) {
      const ModePair pair = pairs[p];
      next_odd.fetch(p);
      upcoming[0].fetch(pair.plus);
      upcoming[0].fetch(pair.minus);
      const Vector even = even_part<true, Local>(multiplier, p, lane, 1);
      const Complexes turn =
          rotation(hn::Mul(scale, hn::Load(tag, multiplier.odd + p * width + lane)));
      const Complexes factor{hn::Mul(even, turn.real), hn::Mul(even, turn.imaginary)};
      const Complexes doubled = product(factor, load_pair(pair, spectrum + lane));
      const Vector a = hn::Mul(doubled.real, hn::Set(tag, 0.5));
      const Vector b = hn::Mul(doubled.imaginary, hn::Set(tag, 0.5));
      store_pair(product(factor, {a, b}), pair, spectrum + lane);

      upcoming[1].fetch(pair.plus);
      upcoming[1].fetch(pair.minus);
      const double* u = moments.weights + p * (1 + 2 * Weights);
      totals[0] = hn::MulAdd(hn::MulAdd(a, a, hn::Mul(b, b)), hn::Set(tag, u[0]), totals[0]);
      WIGNER_UNROLL for (int m = 0; m < Weights; ++m) {
        totals[1 + m] = hn::MulAdd(a, hn::Set(tag, u[1 + 2 * m]), totals[1 + m]);
        totals[1 + m] = hn::MulAdd(b, hn::Set(tag, u[2 + 2 * m]), totals[1 + m]);
      }
    }
    WIGNER_UNROLL for (int m = 0; m <= Weights; ++m) {
      hn::StoreU(totals[m], tag, moments.sums + m * width + lane);
    }
  }
}

template <bool Local>
constexpr std::array twice_by_dimension{multiply_twice_with<moment_weights(1), Local>,
                                        multiply_twice_with<moment_weights(2), Local>,
                                        multiply_twice_with<moment_weights(3), Local>};

void multiply_twice(const Multiplier& multiplier, std::span<const ModePair> pairs, double* spectrum,
                    const MomentSums& moments, std::array<Lines, 2> upcoming) {
  const auto& by_dimension =
      multiplier.local != nullptr ? twice_by_dimension<true> : twice_by_dimension<false>;
  by_dimension[moments.dimension - 1](multiplier, pairs, spectrum, moments, upcoming);
}

#endif

double pair_differences(const double* tile, std::span<const ModePair> pairs, const double* base,
                        double* out) {
  Vector largest = hn::Zero(tag);
  for (Index p = 0; p < std::ssize(pairs); ++p) {
    for (Index lane = 0; lane < width; lane += lanes) {
      Vector value = hn::Sub(hn::Load(tag, tile + pairs[p].plus * width + lane),
                             hn::Load(tag, tile + pairs[p].minus * width + lane));
      if (base != nullptr) value = hn::Add(value, hn::Load(tag, base + p * width + lane));
      hn::Store(value, tag, out + p * width + lane);
      largest = hn::Max(largest, hn::Abs(value));
    }
  }
  return hn::GetLane(hn::MaxOfLanes(tag, largest));
}

}  // namespace wigner::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace wigner::kernels {

HWY_EXPORT(multiply);
void multiply(const Multiplier& multiplier, std::span<const ModePair> pairs, double* spectrum,
              Lines upcoming) {
  HWY_DYNAMIC_DISPATCH(multiply)(multiplier, pairs, spectrum, upcoming);
}

HWY_EXPORT(multiply_twice);
void multiply_twice(const Multiplier& multiplier, std::span<const ModePair> pairs, double* spectrum,
                    const MomentSums& moments, std::array<Lines, 2> upcoming) {
  HWY_DYNAMIC_DISPATCH(multiply_twice)(multiplier, pairs, spectrum, moments, upcoming);
}

HWY_EXPORT(pair_differences);
double pair_differences(const double* tile, std::span<const ModePair> pairs, const double* base,
                        double* out) {
  return HWY_DYNAMIC_DISPATCH(pair_differences)(tile, pairs, base, out);
}

}  // namespace wigner::kernels
#endif

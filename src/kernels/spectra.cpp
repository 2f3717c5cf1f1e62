#include "kernels/spectra.hpp"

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

void multiply(const Multiplier& multiplier, std::span<const ModePair> pairs, double* spectrum) {
  for (Index p = 0; p < std::ssize(pairs); ++p) {
    for (Index a = 0; a < width; a += 2) {
      double* plus = spectrum + pairs[p].plus * width + a;
      double* minus = spectrum + pairs[p].minus * width + a;
      double real[2] = {plus[0] + minus[0], plus[1] + minus[1]};
      double imaginary[2] = {plus[1] - minus[1], minus[0] - plus[0]};
      for (Index c = 0; c < 2; ++c) {
        const double phase = multiplier.scale * multiplier.odd[p * width + a + c];
        const double even = multiplier.even[p];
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

#else

/// (−1)^n / (2n + first)! from the highest n down: enough for full precision up to π/2.
constexpr std::array<double, 11> taylor_coefficients(int first) {
  std::array<double, 11> coefficients{};
  double term = 1;
  for (int n = 0; n < 11; ++n) {
    coefficients[10 - n] = term;
    term /= -(2 * n + first + 1) * (2 * n + first + 2);
  }
  return coefficients;
}

/// Both from the series of the half angle. It takes a third of the time of Highway's Sin and Cos,
/// which would be the largest cost of a splitting.
HWY_INLINE void cosine_and_sine(Vector angle, Vector& cosine, Vector& sine) {
  static constexpr auto even_terms = taylor_coefficients(0);
  static constexpr auto odd_terms = taylor_coefficients(1);
  const Vector turns = hn::Round(hn::Mul(angle, hn::Set(tag, 1 / (2 * pi))));
  const Vector half = hn::NegMulAdd(turns, hn::Set(tag, pi), hn::Mul(angle, hn::Set(tag, 0.5)));
  const Vector square = hn::Mul(half, half);
  Vector c = hn::Set(tag, even_terms[0]);
  Vector s = hn::Set(tag, odd_terms[0]);
  WIGNER_UNROLL for (std::size_t n = 1; n < even_terms.size(); ++n) {
    c = hn::MulAdd(c, square, hn::Set(tag, even_terms[n]));
    s = hn::MulAdd(s, square, hn::Set(tag, odd_terms[n]));
  }
  s = hn::Mul(s, half);
  cosine = hn::NegMulAdd(s, s, hn::Mul(c, c));
  sine = hn::Mul(hn::Add(s, s), c);
}

template <bool Exponential>
void multiply_pairs(const Multiplier& multiplier, std::span<const ModePair> pairs,
                    double* spectrum) {
  const Vector twist = hn::OddEven(hn::Set(tag, -1.0), hn::Set(tag, 1.0));
  const Vector scale = hn::Set(tag, Exponential ? multiplier.scale : multiplier.scale / 2);
  const double* evens = multiplier.even;
  const double* odds = multiplier.odd;
  for (Index p = 0; p < std::ssize(pairs); ++p) {
    const Vector even = hn::Set(tag, evens[p] / 2);
    for (Index lane = 0; lane < width; lane += lanes) {
      Vector re = even;
      Vector im = hn::Mul(scale, hn::Load(tag, odds + p * width + lane));
      if constexpr (Exponential) {
        cosine_and_sine(im, re, im);
        re = hn::Mul(even, re);
        im = hn::Mul(even, im);
      }
      double* plus = spectrum + pairs[p].plus * width + lane;
      double* minus = spectrum + pairs[p].minus * width + lane;
      const Vector at_plus = hn::Load(tag, plus);
      const Vector at_minus = hn::Load(tag, minus);
      const Vector real = hn::Add(at_plus, at_minus);
      const Vector imaginary = hn::Mul(hn::Reverse2(tag, hn::Sub(at_plus, at_minus)), twist);
      const Vector new_real = hn::NegMulAdd(im, imaginary, hn::Mul(re, real));
      const Vector swapped = hn::Reverse2(tag, hn::MulAdd(im, real, hn::Mul(re, imaginary)));
      hn::Store(hn::NegMulAdd(swapped, twist, new_real), tag, plus);
      hn::Store(hn::MulAdd(swapped, twist, new_real), tag, minus);
    }
  }
}

void multiply(const Multiplier& multiplier, std::span<const ModePair> pairs, double* spectrum) {
  if (multiplier.exponential) {
    multiply_pairs<true>(multiplier, pairs, spectrum);
  } else {
    multiply_pairs<false>(multiplier, pairs, spectrum);
  }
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
void multiply(const Multiplier& multiplier, std::span<const ModePair> pairs, double* spectrum) {
  HWY_DYNAMIC_DISPATCH(multiply)(multiplier, pairs, spectrum);
}

HWY_EXPORT(pair_differences);
double pair_differences(const double* tile, std::span<const ModePair> pairs, const double* base,
                        double* out) {
  return HWY_DYNAMIC_DISPATCH(pair_differences)(tile, pairs, base, out);
}

}  // namespace wigner::kernels
#endif

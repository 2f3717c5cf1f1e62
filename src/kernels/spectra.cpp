#include "kernels/spectra.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/spectra.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "kernels/vectors-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace wigner::kernels::HWY_NAMESPACE {
namespace {

/// A complex number in each lane.
struct Complexes {
  Vector real;
  Vector imaginary;
};

HWY_INLINE Complexes product(Complexes a, Complexes b) {
  return {hn::NegMulAdd(a.imaginary, b.imaginary, hn::Mul(a.real, b.real)),
          hn::MulAdd(a.imaginary, b.real, hn::Mul(a.real, b.imaginary))};
}

HWY_INLINE Complexes product(Vector a, Complexes b) {
  return {hn::Mul(a, b.real), hn::Mul(a, b.imaginary)};
}

/// A factor that every step applies to all of w. Rounded to a float, it would make the mass drift.
class Norm {
 public:
  explicit Norm(double value) : high_(all(value)), low_(all(value - static_cast<Real>(value))) {}

  HWY_INLINE Vector operator()(Vector values) const {
    if (std::is_same_v<Real, double>) return hn::Mul(values, high_);
    return hn::MulAdd(values, high_, hn::Mul(values, low_));
  }

 private:
  Vector high_;
  Vector low_;
};

// Two real columns a and b were transformed as z = a + ib. With S = Z(η) + Z(−η) and
// D = Z(η) − Z(−η), their own spectra are 2A = Re S + i Im D and 2B = Im S − i Re D.
#if HWY_TARGET == HWY_SCALAR

HWY_INLINE Complexes rotation(Vector angle) {
  return {all(std::cos(hn::GetLane(angle))), all(std::sin(hn::GetLane(angle)))};
}

/// Gives change(lane, own) twice the own spectrum of each real column, and stores the spectrum that
/// it returns.
template <class Change>
HWY_INLINE void change_pair(const ModePair& pair, Real* spectrum, const Change& change) {
  for (Index lane = 0; lane < width; lane += 2) {
    Real* plus = spectrum + pair.plus * width + lane;
    Real* minus = spectrum + pair.minus * width + lane;
    const Complexes a = change(lane, {all(plus[0] + minus[0]), all(plus[1] - minus[1])});
    const Complexes b = change(lane + 1, {all(plus[1] + minus[1]), all(minus[0] - plus[0])});
    plus[0] = hn::GetLane(a.real - b.imaginary);
    plus[1] = hn::GetLane(b.real + a.imaginary);
    minus[0] = hn::GetLane(a.real + b.imaginary);
    minus[1] = hn::GetLane(b.real - a.imaginary);
  }
}

#else

/// Σ (−1)^n square^n / (2n + First)! over the first terms.
template <int First, int Terms>
HWY_INLINE Vector taylor_sum(Vector square) {
  static constexpr auto coefficients = [] {
    std::array<Real, Terms> rounded{1};
    double exact = 1;
    for (int n = 1; n < Terms; ++n) {
      exact /= -(2 * n + First - 1) * (2 * n + First);
      rounded[n] = static_cast<Real>(exact);
    }
    return rounded;
  }();
  Vector sum = hn::Set(tag, coefficients[Terms - 1]);
  WIGNER_UNROLL for (int n = Terms - 2; n >= 0; --n) {
    sum = hn::MulAdd(sum, square, hn::Set(tag, coefficients[n]));
  }
  return sum;
}

/// e^(i·angle) to full precision: from the series up to ¼, and up to π as the square of the half
/// angle's. Highway's Sin and Cos take three times as long as the longer way.
HWY_INLINE Complexes rotation(Vector angle) {
  constexpr bool is_double = std::is_same_v<Real, double>;
  constexpr int few = is_double ? 6 : 4;
  constexpr int many = is_double ? 11 : 7;
  Vector square = hn::Mul(angle, angle);
  if (hn::AllTrue(tag, hn::Lt(square, all(1.0 / 16)))) {
    return {taylor_sum<0, few + (is_double ? 1 : 0)>(square),
            hn::Mul(angle, taylor_sum<1, few>(square))};
  }
  square = hn::Mul(square, all(0.25));
  const Vector twice_sine = hn::Mul(angle, taylor_sum<1, many>(square));
  return {hn::NegMulAdd(twice_sine, hn::Mul(twice_sine, all(0.5)), all(1)),
          hn::Mul(twice_sine, taylor_sum<0, many>(square))};
}

template <class Change>
HWY_INLINE void change_pair(const ModePair& pair, Real* spectrum, const Change& change) {
  const Vector twist = hn::OddEven(all(-1), all(1));
  WIGNER_UNROLL for (Index lane = 0; lane < width; lane += lanes) {
    Real* plus = spectrum + pair.plus * width + lane;
    Real* minus = spectrum + pair.minus * width + lane;
    const Vector a = hn::Load(tag, plus);
    const Vector b = hn::Load(tag, minus);
    const Complexes own =
        change(lane, {hn::Add(a, b), hn::Mul(hn::Reverse2(tag, hn::Sub(a, b)), twist)});
    const Vector swapped = hn::Reverse2(tag, own.imaginary);
    hn::Store(hn::NegMulAdd(swapped, twist, own.real), tag, plus);
    hn::Store(hn::MulAdd(swapped, twist, own.real), tag, minus);
  }
}

#endif

/// Fetches what pair p of the next tile needs.
HWY_INLINE void fetch_for_next_tile(const Multiplier<Real>& multiplier, Index pairs, Index p,
                                    Lines rows) {
  fetch_early(multiplier.phases + (pairs + p) * width);
  rows.fetch(2 * p);
  rows.fetch(2 * p + 1);
}

/// The factor of pair p for one vector of columns, but for the norm.
template <bool Exponential, bool Local>
HWY_INLINE Complexes factor_of(const Multiplier<Real>& multiplier, Index p, Index lane) {
  Vector even = all(multiplier.even[p]);
  if constexpr (Local) {
    constexpr Index pairs_ahead = 32;
    fetch_early(multiplier.local + (p + pairs_ahead) * width);
    const Vector local = hn::Load(tag, multiplier.local + p * width + lane);
    even = Exponential ? hn::Mul(even, local) : hn::Add(even, local);
  }
  const Vector phase = hn::Load(tag, multiplier.phases + p * width + lane);
  return Exponential ? product(even, rotation(phase)) : Complexes{even, phase};
}

template <bool Exponential, bool Local>
void multiply_pairs(Multiplier<Real> multiplier, std::span<const ModePair> pairs, Real* spectrum,
                    Lines upcoming) {
  const Norm norm(multiplier.norm / 2);
  for (Index p = 0; p < std::ssize(pairs); ++p) {
    fetch_for_next_tile(multiplier, std::ssize(pairs), p, upcoming);
    change_pair(pairs[p], spectrum, [&](Index lane, Complexes own) WIGNER_INLINED {
      return product(factor_of<Exponential, Local>(multiplier, p, lane),
                     {norm(own.real), norm(own.imaginary)});
    });
  }
}

void multiply(const Multiplier<Real>& multiplier, std::span<const ModePair> pairs, Real* spectrum,
              Lines upcoming) {
  constexpr std::array kinds{multiply_pairs<false, false>, multiply_pairs<false, true>,
                             multiply_pairs<true, false>, multiply_pairs<true, true>};
  kinds[(multiplier.exponential ? 2 : 0) + (multiplier.local != nullptr ? 1 : 0)](
      multiplier, pairs, spectrum, upcoming);
}

template <int Weights, bool Local>
void multiply_twice_with(Multiplier<Real> multiplier, std::span<const ModePair> pairs,
                         Real* spectrum, MomentSums moments, std::array<Lines, 2> upcoming) {
  const Norm norm(multiplier.norm / 2);
  Wide totals[width / wide_lanes][1 + Weights];
  WIGNER_UNROLL for (auto& of_columns : totals) {
    WIGNER_UNROLL for (Wide& total : of_columns) total = hn::Zero(wide_tag);
  }
  for (Index p = 0; p < std::ssize(pairs); ++p) {
    fetch_for_next_tile(multiplier, std::ssize(pairs), p, upcoming[0]);
    upcoming[1].fetch(2 * p);
    upcoming[1].fetch(2 * p + 1);
    const double* u = moments.weights + p * (1 + 2 * Weights);
    change_pair(pairs[p], spectrum, [&](Index lane, Complexes own) WIGNER_INLINED {
      const Complexes factor = factor_of<true, Local>(multiplier, p, lane);
      const Complexes between = product(factor, {norm(own.real), norm(own.imaginary)});
      WIGNER_UNROLL for (Index part = 0; part < lanes / wide_lanes; ++part) {
        const Wide a = widen(between.real, part);
        const Wide b = widen(between.imaginary, part);
        Wide(&sums)[1 + Weights] = totals[lane / wide_lanes + part];
        sums[0] = hn::MulAdd(hn::MulAdd(a, a, hn::Mul(b, b)), hn::Set(wide_tag, u[0]), sums[0]);
        WIGNER_UNROLL for (int m = 0; m < Weights; ++m) {
          sums[1 + m] = hn::MulAdd(a, hn::Set(wide_tag, u[1 + 2 * m]), sums[1 + m]);
          sums[1 + m] = hn::MulAdd(b, hn::Set(wide_tag, u[2 + 2 * m]), sums[1 + m]);
        }
      }
      return product(factor, between);
    });
  }
  WIGNER_UNROLL for (Index lane = 0; lane < width; lane += wide_lanes) {
    WIGNER_UNROLL for (int m = 0; m <= Weights; ++m) {
      store_wide(totals[lane / wide_lanes][m], moments.sums + m * width + lane);
    }
  }
}

template <bool Local>
constexpr std::array twice_by_dimension{multiply_twice_with<moment_weights(1), Local>,
                                        multiply_twice_with<moment_weights(2), Local>,
                                        multiply_twice_with<moment_weights(3), Local>};

void multiply_twice(const Multiplier<Real>& multiplier, std::span<const ModePair> pairs,
                    Real* spectrum, const MomentSums& moments, std::array<Lines, 2> upcoming) {
  const auto& by_dimension =
      multiplier.local != nullptr ? twice_by_dimension<true> : twice_by_dimension<false>;
  by_dimension[moments.dimension - 1](multiplier, pairs, spectrum, moments, upcoming);
}

void turn(Turns<Real> turns, std::span<const ModePair> pairs, Real* spectrum, Lines upcoming) {
  for (Index at = 0; at < turns.rows * width; at += lanes) {
    const Complexes factor = rotation(hn::Load(tag, turns.phases + at));
    hn::Store(factor.real, tag, turns.scratch + 2 * at);
    hn::Store(factor.imaginary, tag, turns.scratch + 2 * at + lanes);
  }
  const Norm norm(turns.norm / 2);
  for (Index p = 0; p < std::ssize(pairs); ++p) {
    upcoming.fetch(2 * p);
    upcoming.fetch(2 * p + 1);
    change_pair(pairs[p], spectrum, [&](Index lane, Complexes own) WIGNER_INLINED {
      own = {norm(own.real), norm(own.imaginary)};
      WIGNER_UNROLL for (const Index row : turns.summands[p]) {
        const Real* factor = turns.scratch + 2 * (row * width + lane);
        own = product({hn::Load(tag, factor), hn::Load(tag, factor + lanes)}, own);
      }
      return own;
    });
  }
}

}  // namespace
}  // namespace wigner::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace wigner::kernels {

HWY_EXPORT(multiply);
template <>
void multiply(const Multiplier<Real>& multiplier, std::span<const ModePair> pairs, Real* spectrum,
              Lines upcoming) {
  HWY_DYNAMIC_DISPATCH(multiply)(multiplier, pairs, spectrum, upcoming);
}

HWY_EXPORT(multiply_twice);
template <>
void multiply_twice(const Multiplier<Real>& multiplier, std::span<const ModePair> pairs,
                    Real* spectrum, const MomentSums& moments, std::array<Lines, 2> upcoming) {
  HWY_DYNAMIC_DISPATCH(multiply_twice)(multiplier, pairs, spectrum, moments, upcoming);
}

HWY_EXPORT(turn);
template <>
void turn(const Turns<Real>& turns, std::span<const ModePair> pairs, Real* spectrum,
          Lines upcoming) {
  HWY_DYNAMIC_DISPATCH(turn)(turns, pairs, spectrum, upcoming);
}

}  // namespace wigner::kernels
#endif

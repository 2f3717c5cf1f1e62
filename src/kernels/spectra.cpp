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

  HWY_INLINE Complexes operator()(Complexes z) const { return {times(z.real), times(z.imaginary)}; }

 private:
  HWY_INLINE Vector times(Vector values) const {
    if (std::is_same_v<Real, double>) return hn::Mul(values, high_);
    return hn::MulAdd(values, high_, hn::Mul(values, low_));
  }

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

/// Gathers the sums of a tile, pair by pair in order. In 1D every pair is listed, so the sums are
/// `Held` in registers. With none held they stay in memory, however many.
template <int Held>
class Measurer {
 public:
  explicit Measurer(const MomentSums& moments) : moments_(moments) {
    std::fill_n(moments.sums, (1 + moments.count) * width, 0.0);
    for_held([](Wide& sum, double* /*place*/) WIGNER_INLINED { sum = hn::Zero(wide_tag); });
  }

  HWY_INLINE void add(Index p, Index lane, Complexes own) {
    const Vector square = hn::MulAdd(own.real, own.real, hn::Mul(own.imaginary, own.imaginary));
    const bool is_listed = p == *moments_.listed;
    WIGNER_UNROLL for (Index part = 0; part < lanes / wide_lanes; ++part) {
      Wide(&held)[1 + Held] = held_[lane / wide_lanes + part];
      held[0] = hn::MulAdd(widen(square, part), hn::Set(wide_tag, moments_.of_squares[p]), held[0]);
      if (!is_listed) continue;
      const Wide a = widen(own.real, part);
      const Wide b = widen(own.imaginary, part);
      const auto added = [&](Index m, Wide sum) WIGNER_INLINED {
        sum = hn::MulAdd(a, hn::Set(wide_tag, moments_.weights[2 * m]), sum);
        return hn::MulAdd(b, hn::Set(wide_tag, moments_.weights[2 * m + 1]), sum);
      };
      WIGNER_UNROLL for (Index m = 0; m < Held; ++m) held[1 + m] = added(m, held[1 + m]);
      for (Index m = 0; Held == 0 && m < moments_.count; ++m) {
        double* sum = moments_.sums + (1 + m) * width + lane + part * wide_lanes;
        store_wide(added(m, load_wide(sum)), sum);
      }
    }
    if (lane + lanes < width || !is_listed) return;
    ++moments_.listed;
    moments_.weights += 2 * moments_.count;
  }

  HWY_INLINE void finish() {
    for_held([](Wide& sum, double* place) WIGNER_INLINED { store_wide(sum, place); });
  }

 private:
  template <class Visit>
  HWY_INLINE void for_held(const Visit& visit) {
    WIGNER_UNROLL for (Index i = 0; i < width / wide_lanes; ++i) {
      WIGNER_UNROLL for (Index m = 0; m <= Held; ++m)
          visit(held_[i][m], moments_.sums + m * width + i * wide_lanes);
    }
  }

  MomentSums moments_;
  Wide held_[width / wide_lanes][1 + Held];
};

struct NoMeasurer {
  HWY_INLINE void add(Index /*p*/, Index /*lane*/, Complexes /*own*/) const {}
  HWY_INLINE void finish() const {}
};

void measure(double factor, std::span<const ModePair> pairs, Real* spectrum,
             const MomentSums& moments) {
  const Norm norm(factor / 2);
  Measurer<0> measurer(moments);
  for (Index p = 0; p < std::ssize(pairs); ++p) {
    change_pair(pairs[p], spectrum, [&](Index lane, Complexes own) WIGNER_INLINED {
      measurer.add(p, lane, norm(own));
      return product(all(0.5), own);
    });
  }
  measurer.finish();
}

using Kind = Multiplier<Real>::Kind;

/// The factor of pair p for one vector of columns.
template <Kind Of>
HWY_INLINE Complexes factor_of(const Multiplier<Real>& multiplier, Index p, Index lane) {
  Vector even = all(multiplier.even[p]);
  if (multiplier.local != nullptr) {
    constexpr Index pairs_ahead = 32;
    fetch_early(multiplier.local + (p + pairs_ahead) * width);
    const Vector local = hn::Load(tag, multiplier.local + p * width + lane);
    even = Of == Kind::rate ? hn::Add(even, local) : hn::Mul(even, local);
  }
  const Vector phase = hn::Load(tag, multiplier.phases + p * width + lane);
  return Of == Kind::rate ? Complexes{even, phase} : product(even, rotation(phase));
}

template <Kind Of, class Sums>
HWY_INLINE void multiply_pairs(Multiplier<Real> multiplier, std::span<const ModePair> pairs,
                               Real* spectrum, Sums measurer, std::array<Lines, 2> upcoming) {
  const Norm norm(multiplier.norm / 2);
  // Of a small tile, the phases of the next one come into cache.
  const Index pairs_ahead = std::min<Index>(std::ssize(pairs), 256);
  for (Index p = 0; p < std::ssize(pairs); ++p) {
    fetch_early(multiplier.phases + (p + pairs_ahead) * width);
    WIGNER_UNROLL for (Index i = 0; i < 4; ++i) upcoming[i / 2].fetch(2 * p + i % 2);
    change_pair(pairs[p], spectrum, [&](Index lane, Complexes own) WIGNER_INLINED {
      const Complexes factor = factor_of<Of>(multiplier, p, lane);
      own = Of == Kind::two_kicks ? product(factor, norm(own)) : norm(own);
      measurer.add(p, lane, own);
      return product(factor, own);
    });
  }
  measurer.finish();
}

template <Kind Of>
void multiply_by(const Multiplier<Real>& multiplier, std::span<const ModePair> pairs,
                 Real* spectrum, const MomentSums* moments, std::array<Lines, 2> upcoming) {
  if (moments == nullptr)
    return multiply_pairs<Of>(multiplier, pairs, spectrum, NoMeasurer(), upcoming);
  constexpr int in_1d = 5;
  if (moments->count == in_1d)
    return multiply_pairs<Of>(multiplier, pairs, spectrum, Measurer<in_1d>(*moments), upcoming);
  multiply_pairs<Of>(multiplier, pairs, spectrum, Measurer<0>(*moments), upcoming);
}

void multiply(const Multiplier<Real>& multiplier, std::span<const ModePair> pairs, Real* spectrum,
              const MomentSums* moments, std::array<Lines, 2> upcoming) {
  constexpr std::array kinds{multiply_by<Kind::rate>, multiply_by<Kind::kick>,
                             multiply_by<Kind::two_kicks>};
  kinds[multiplier.kind](multiplier, pairs, spectrum, moments, upcoming);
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
      own = norm(own);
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

HWY_EXPORT(measure);
template <>
void measure(double norm, std::span<const ModePair> pairs, Real* spectrum,
             const MomentSums& moments) {
  HWY_DYNAMIC_DISPATCH(measure)(norm, pairs, spectrum, moments);
}

HWY_EXPORT(multiply);
template <>
void multiply(const Multiplier<Real>& multiplier, std::span<const ModePair> pairs, Real* spectrum,
              const MomentSums* moments, std::array<Lines, 2> upcoming) {
  HWY_DYNAMIC_DISPATCH(multiply)(multiplier, pairs, spectrum, moments, upcoming);
}

HWY_EXPORT(turn);
template <>
void turn(const Turns<Real>& turns, std::span<const ModePair> pairs, Real* spectrum,
          Lines upcoming) {
  HWY_DYNAMIC_DISPATCH(turn)(turns, pairs, spectrum, upcoming);
}

}  // namespace wigner::kernels
#endif

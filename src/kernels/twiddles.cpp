#include "kernels/twiddles.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/twiddles.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "kernels/vectors-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace wigner::kernels::HWY_NAMESPACE {
namespace {

#if HWY_TARGET == HWY_SCALAR

using Complexes = std::complex<Real>;
constexpr Index stride = 2;

HWY_INLINE Complexes load(const Real* at) { return {at[0], at[1]}; }
HWY_INLINE void store(Complexes z, Real* at) {
  at[0] = z.real();
  at[1] = z.imag();
}
template <bool Forward>
HWY_INLINE Complexes turn(Complexes z, const std::complex<double>& phase) {
  return z * Complexes(Forward ? phase : std::conj(phase));
}

#else

using Complexes = Vector;
constexpr Index stride = lanes;

HWY_INLINE Complexes load(const Real* at) { return hn::Load(tag, at); }
HWY_INLINE void store(Complexes z, Real* at) { hn::Store(z, tag, at); }
template <bool Forward>
HWY_INLINE Complexes turn(Complexes z, const std::complex<double>& phase) {
  const Vector signs = hn::OddEven(all(Forward ? 1 : -1), all(Forward ? -1 : 1));
  const Vector across = hn::Mul(hn::Reverse2(tag, z), all(phase.imag()));
  return hn::MulAdd(across, signs, hn::Mul(z, all(phase.real())));
}

#endif

/// Calls `visit` for the vectors of `count` groups of rows, with the phase of each group.
template <class Visit>
HWY_INLINE void for_groups(const std::complex<double>* phases, Index count, Index rows_each,
                           Real* at, const Visit& visit) {
  const auto visit_row = [&](const std::complex<double>& phase) HWY_ATTR {
    WIGNER_UNROLL for (Index i = 0; i < width; i += stride) visit(at + i, phase);
    at += width;
  };
  if (rows_each == 1) {
    for (Index group = 0; group < count; ++group) visit_row(phases[group]);
    return;
  }
  for (Index group = 0; group < count; ++group) {
    for (Index row = 0; row < rows_each; ++row) visit_row(phases[group]);
  }
}

template <bool Forward>
void twiddle_towards(const Twiddles& twiddles, Real* tile) {
  const auto turn_alone = [](Real* at, const std::complex<double>& phase)
                              HWY_ATTR { store(turn<Forward>(load(at), phase), at); };
  for (Index run = 0; run < std::ssize(twiddles.starts); ++run) {
    const Index a = run % twiddles.outer;
    if (a == 0) continue;  // its phases are all 1
    const Index back = (twiddles.starts[run] - twiddles.starts[run - 1]) * width;
    const auto turn_with_first = [back](Real* at, const std::complex<double>& phase) HWY_ATTR {
      const Complexes first = load(at - back);
      const Complexes second = Forward ? load(at) : turn<false>(load(at), phase);
      store(Forward ? turn<true>(first - second, phase) : first - second, at);
      store(first + second, at - back);
    };
    const std::complex<double>* phases = &twiddles.phases[a * twiddles.inner];
    Real* at = tile + twiddles.starts[run] * width;
    if (twiddles.includes_outer_transform()) {
      for_groups(phases, twiddles.inner, twiddles.rows_each, at, turn_with_first);
    } else {
      for_groups(phases, twiddles.inner, twiddles.rows_each, at, turn_alone);
    }
  }
}

void twiddle(const Twiddles& twiddles, bool forward, Real* tile) {
  (forward ? twiddle_towards<true> : twiddle_towards<false>)(twiddles, tile);
}

}  // namespace
}  // namespace wigner::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace wigner::kernels {

HWY_EXPORT(twiddle);
template <>
void twiddle(const Twiddles& twiddles, bool forward, Real* tile) {
  if (twiddles.outer > 0) HWY_DYNAMIC_DISPATCH(twiddle)(twiddles, forward, tile);
}

}  // namespace wigner::kernels
#endif

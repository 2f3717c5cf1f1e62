#include "kernels/twiddles.hpp"

#include <utility>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/twiddles.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "kernels/vectors-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace wigner::kernels::HWY_NAMESPACE {

#if HWY_TARGET == HWY_SCALAR

using Complexes = std::complex<double>;
constexpr Index stride = 2;

HWY_INLINE Complexes load(const double* at) { return {at[0], at[1]}; }
HWY_INLINE void store(Complexes z, double* at) {
  at[0] = z.real();
  at[1] = z.imag();
}
template <bool Forward>
HWY_INLINE Complexes turn(Complexes z, const std::complex<double>& phase) {
  return z * (Forward ? phase : std::conj(phase));
}

#else

using Complexes = Vector;
constexpr Index stride = lanes;

HWY_INLINE Complexes load(const double* at) { return hn::Load(tag, at); }
HWY_INLINE void store(Complexes z, double* at) { hn::Store(z, tag, at); }
template <bool Forward>
HWY_INLINE Complexes turn(Complexes z, const std::complex<double>& phase) {
  const Vector signs = hn::OddEven(hn::Set(tag, Forward ? 1 : -1), hn::Set(tag, Forward ? -1 : 1));
  const Vector across = hn::Mul(hn::Reverse2(tag, z), hn::Set(tag, phase.imag()));
  return hn::MulAdd(across, signs, hn::Mul(z, hn::Set(tag, phase.real())));
}

#endif

/// Calls `visit` for the vectors of `count` groups of rows, with the phase of each group.
template <class Visit>
HWY_INLINE void for_groups(const std::complex<double>* phases, Index count, Index rows_each,
                           double* at, const Visit& visit) {
  const auto visit_row = [&](const std::complex<double>& phase) HWY_ATTR {
    WIGNER_UNROLL for (Index i = 0; i < line_doubles; i += stride) visit(at + i, phase);
    at += line_doubles;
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
void twiddle_towards(const Twiddles& twiddles, double* tile) {
  // The phases of a = 0 are all 1.
  const Index skipped = twiddles.inner * twiddles.rows_each * line_doubles;
  const std::complex<double>* phases = twiddles.phases.data() + twiddles.inner;
  const Index count = (twiddles.outer - 1) * twiddles.inner;
  const auto turn_alone = [](double* at, const std::complex<double>& phase)
                              HWY_ATTR { store(turn<Forward>(load(at), phase), at); };
  const auto turn_with_first = [skipped](double* at, const std::complex<double>& phase) HWY_ATTR {
    const Complexes first = load(at - skipped);
    const Complexes second = Forward ? load(at) : turn<false>(load(at), phase);
    store(Forward ? turn<true>(first - second, phase) : first - second, at);
    store(first + second, at - skipped);
  };
  for (Index block = 0; block < twiddles.blocks; ++block) {
    double* at = tile + (block * twiddles.outer + 1) * skipped;
    if (twiddles.includes_outer_transform()) {
      for_groups(phases, count, twiddles.rows_each, at, turn_with_first);
    } else {
      for_groups(phases, count, twiddles.rows_each, at, turn_alone);
    }
  }
}

void twiddle(const Twiddles& twiddles, bool forward, double* tile) {
  (forward ? twiddle_towards<true> : twiddle_towards<false>)(twiddles, tile);
}

}  // namespace wigner::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace wigner::kernels {

Twiddles make_twiddles(Index blocks, Index outer, Index inner, Index tile_rows) {
  const Index length = outer * inner;
  std::vector<std::complex<double>> phases;
  phases.reserve(length);
  for (Index i = 0; i < length; ++i) {
    const Index turns = i / inner * (i % inner);
    phases.push_back(
        std::polar(1.0, -2 * pi * static_cast<double>(turns) / static_cast<double>(length)));
  }
  return {blocks, outer, inner, tile_rows / (blocks * length), std::move(phases)};
}

HWY_EXPORT(twiddle);
void twiddle(const Twiddles& twiddles, bool forward, double* tile) {
  if (twiddles.blocks > 0) HWY_DYNAMIC_DISPATCH(twiddle)(twiddles, forward, tile);
}

}  // namespace wigner::kernels
#endif

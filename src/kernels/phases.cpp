#include "kernels/phases.hpp"

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/phases.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "kernels/vectors-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace wigner::kernels::HWY_NAMESPACE {
namespace {

double to_phases(const double* tile, Index rows, PhaseScale scale, const Real* base, Real* out) {
  const Wide factor = hn::Set(wide_tag, scale.factor);
  const Index rows_ahead = std::min<Index>(rows, 256);  // of a small table, those of the next tile
  Wide largest = hn::Zero(wide_tag);
  for (Index r = 0; r < rows; ++r) {
    if (base != nullptr) fetch_early(base + (r + rows_ahead) * width);
    WIGNER_UNROLL for (Index lane = 0; lane < line_doubles; lane += wide_lanes) {
      Wide phase = hn::Mul(factor, load_wide(tile + r * line_doubles + lane));
      if (base != nullptr) phase = hn::Add(phase, load_wide(base + r * width + lane));
      largest = hn::Max(largest, hn::Abs(phase));
      if (scale.wraps) {
        const Wide turns = hn::Round(hn::Mul(phase, hn::Set(wide_tag, 1 / (2 * pi))));
        phase = hn::NegMulAdd(turns, hn::Set(wide_tag, 2 * pi), phase);
        // High on a steep wall a phase is too large to wrap. Any turn will do there, but no growth.
        phase = hn::IfThenZeroElse(hn::Gt(hn::Abs(phase), hn::Set(wide_tag, 3.2)), phase);
      }
      store_wide(phase, out + r * width + lane);
    }
  }
  return hn::GetLane(hn::MaxOfLanes(wide_tag, largest));
}

}  // namespace
}  // namespace wigner::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace wigner::kernels {

HWY_EXPORT(to_phases);
template <>
double to_phases(const double* tile, Index rows, PhaseScale scale, const Real* base, Real* out) {
  return HWY_DYNAMIC_DISPATCH(to_phases)(tile, rows, scale, base, out);
}

}  // namespace wigner::kernels
#endif

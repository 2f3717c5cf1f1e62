#include "kernels/bands.hpp"

#include "core/buffer.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/bands.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "kernels/vectors-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace wigner::kernels::HWY_NAMESPACE {

/// The vectors of a row that are summed at once: eight sums hide the latency of each.
constexpr Index vectors = lanes == line_doubles ? 1 : 2;

template <bool Adds>
void apply_blocks(Band band, BandLine line, const double* copy) {
  const Index size = std::ssize(line.offsets);
  const Vector scale = hn::Set(tag, line.scale);
  for (Index block = 0; block * band_block < size; ++block) {
    for (Index lane = 0; lane < line_doubles; lane += vectors * lanes) {
      Vector sums[band_block * vectors];
      WIGNER_UNROLL for (Vector& sum : sums) sum = hn::Zero(tag);
      const double* weights = band.weights + block * band.block_step;
      const double* in = copy + band.starts[block] * line_doubles + lane;
      for (Index m = 0; m < band.span; ++m, weights += band.tap_step, in += line_doubles) {
        Vector values[vectors];
        WIGNER_UNROLL for (Index v = 0; v < vectors; ++v) values[v] = hn::Load(tag, in + v * lanes);
        WIGNER_UNROLL for (Index r = 0; r < band_block; ++r) {
          const Vector weight = hn::Set(tag, weights[band_block - 1 - r]);
          WIGNER_UNROLL for (Index v = 0; v < vectors; ++v) {
            sums[r * vectors + v] = hn::MulAdd(weight, values[v], sums[r * vectors + v]);
          }
        }
      }
      WIGNER_UNROLL for (Index r = 0; r < band_block; ++r) {
        if (block * band_block + r >= size) break;
        double* out = line.out + line.offsets[block * band_block + r] + lane;
        WIGNER_UNROLL for (Index v = 0; v < vectors; ++v) {
          const Vector base = Adds ? hn::Load(tag, out + v * lanes) : hn::Zero(tag);
          hn::Store(hn::MulAdd(scale, sums[r * vectors + v], base), tag, out + v * lanes);
        }
      }
    }
  }
}

void apply_band(const Band& band, const BandLine& line, double* copy) {
  // The rows of a slow axis lie a power of two apart, and would evict each other from the cache.
  const double* in = line.in;
  const Index* offsets = line.offsets.data();
  double* to = copy;
  for (const Index source : band.sources) {
    const double* from = in + offsets[source];
    WIGNER_UNROLL for (Index lane = 0; lane < line_doubles; lane += lanes) {
      hn::Store(hn::Load(tag, from + lane), tag, to + lane);
    }
    to += line_doubles;
  }
  (line.adds ? apply_blocks<true> : apply_blocks<false>)(band, line, copy);
}

}  // namespace wigner::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace wigner::kernels {

HWY_EXPORT(apply_band);
void apply_band(const Band& band, const BandLine& line, double* copy) {
  HWY_DYNAMIC_DISPATCH(apply_band)(band, line, copy);
}

}  // namespace wigner::kernels
#endif

#include "kernels/bands.hpp"

#include "core/buffer.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/bands.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "kernels/vectors-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace wigner::kernels::HWY_NAMESPACE {

// Eight sums at once hide the latency of each: two vectors of a row, or else two blocks.
constexpr Index vectors = lanes == line_doubles ? 1 : 2;
constexpr Index blocks_at_once = 2 / vectors;

/// The blocks from `first`, for the vectors from `lane`.
template <bool Adds, Index Blocks>
HWY_INLINE void apply_part(const Band& band, const BandLine& line, const double* copy, Index first,
                           Index lane) {
  Vector sums[Blocks][band_block][vectors];
  const double* weights[Blocks];
  const double* in[Blocks];
  WIGNER_UNROLL for (Index b = 0; b < Blocks; ++b) {
    WIGNER_UNROLL for (auto& row : sums[b]) {
      WIGNER_UNROLL for (Vector& sum : row) sum = hn::Zero(tag);
    }
    weights[b] = band.weights + (first + b) * band.block_step;
    in[b] = copy + band.starts[first + b] * line_doubles + lane;
  }
  for (Index m = 0; m < band.span; ++m) {
    WIGNER_UNROLL for (Index b = 0; b < Blocks; ++b) {
      Vector values[vectors];
      WIGNER_UNROLL for (Index v = 0; v < vectors; ++v) values[v] =
          hn::Load(tag, in[b] + v * lanes);
      WIGNER_UNROLL for (Index r = 0; r < band_block; ++r) {
        const Vector weight = hn::Set(tag, weights[b][band_block - 1 - r]);
        WIGNER_UNROLL for (Index v = 0; v < vectors; ++v) sums[b][r][v] =
            hn::MulAdd(weight, values[v], sums[b][r][v]);
      }
      weights[b] = in_register(weights[b] + band.tap_step);
      in[b] = in_register(in[b] + line_doubles);
    }
  }
  const Vector scale = hn::Set(tag, line.scale);
  WIGNER_UNROLL for (Index i = 0; i < Blocks * band_block; ++i) {
    if (first * band_block + i >= std::ssize(line.offsets)) break;
    double* out = line.out + line.offsets[first * band_block + i] + lane;
    WIGNER_UNROLL for (Index v = 0; v < vectors; ++v) {
      const Vector base = Adds ? hn::Load(tag, out + v * lanes) : hn::Zero(tag);
      const Vector sum = sums[i / band_block][i % band_block][v];
      hn::Store(hn::MulAdd(scale, sum, base), tag, out + v * lanes);
    }
  }
}

template <bool Adds>
void apply_blocks(Band band, BandLine line, const double* copy) {
  const Index blocks = (std::ssize(line.offsets) + band_block - 1) / band_block;
  for (Index block = 0; block < blocks; block += blocks_at_once) {
    for (Index lane = 0; lane < line_doubles; lane += vectors * lanes) {
      if (block + blocks_at_once <= blocks) {
        apply_part<Adds, blocks_at_once>(band, line, copy, block, lane);
      } else {
        apply_part<Adds, 1>(band, line, copy, block, lane);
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

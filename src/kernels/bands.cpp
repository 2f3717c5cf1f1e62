#include "kernels/bands.hpp"

#include "core/buffer.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/bands.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "kernels/vectors-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace wigner::kernels::HWY_NAMESPACE {

/// Sums that share a weight or a value spare loads, and eight at once hide the latency of each.
/// They are the vectors of a row of the copy, which holds so many lines side by side, or else two
/// blocks.
template <Index Lines>
struct Sums {
  static constexpr Index pitch = Lines * line_doubles;
  static constexpr Index vectors = lanes == line_doubles ? Lines : 2;
  static constexpr Index blocks = vectors == 1 ? 2 : 1;
};

/// The blocks from `first`, for the vectors from `lane`.
template <bool Adds, Index Lines, Index Blocks>
HWY_INLINE void apply_part(const Band& band, const BandLines& lines, const double* copy,
                           Index first, Index lane) {
  constexpr Index vectors = Sums<Lines>::vectors;
  Vector sums[Blocks][band_block][vectors];
  const double* weights[Blocks];
  const double* in[Blocks];
  WIGNER_UNROLL for (Index b = 0; b < Blocks; ++b) {
    WIGNER_UNROLL for (auto& row : sums[b]) {
      WIGNER_UNROLL for (Vector& sum : row) sum = hn::Zero(tag);
    }
    weights[b] = band.weights + (first + b) * band.block_step;
    in[b] = copy + band.starts[first + b] * Sums<Lines>::pitch + lane;
  }
  for (Index m = 0; m < band.span; ++m) {
    WIGNER_UNROLL for (Index b = 0; b < Blocks; ++b) {
      Vector values[vectors];
      WIGNER_UNROLL for (Index v = 0; v < vectors; ++v) values[v] =
          hn::Load(tag, in[b] + v * lanes);
      WIGNER_UNROLL for (Index r = 0; r < band_block; ++r) {
        const Vector weight = hn::Set(tag, weights[b][band_block - 1 - r]);
        WIGNER_UNROLL for (Index v = 0; v < vectors; ++v) {
          sums[b][r][v] = hn::MulAdd(weight, values[v], sums[b][r][v]);
        }
      }
      weights[b] = in_register(weights[b] + band.tap_step);
      in[b] = in_register(in[b] + Sums<Lines>::pitch);
    }
  }
  const Vector scale = hn::Set(tag, lines.scale);
  double* outs[vectors];
  WIGNER_UNROLL for (Index v = 0; v < vectors; ++v) {
    outs[v] = lines.out + lines.firsts[v * lanes / line_doubles] + lane + v * lanes % line_doubles;
  }
  WIGNER_UNROLL for (Index i = 0; i < Blocks * band_block; ++i) {
    if (first * band_block + i >= std::ssize(lines.offsets)) break;
    const Index offset = lines.offsets[first * band_block + i];
    WIGNER_UNROLL for (Index v = 0; v < vectors; ++v) {
      const Vector base = Adds ? hn::Load(tag, outs[v] + offset) : hn::Zero(tag);
      const Vector sum = sums[i / band_block][i % band_block][v];
      hn::Store(hn::MulAdd(scale, sum, base), tag, outs[v] + offset);
    }
  }
}

/// Takes as many groups of lines as fit, and leaves the rest in `lines`.
template <bool Adds, Index Lines>
HWY_INLINE void apply_groups(const Band& band, BandLines& lines, double* copy) {
  const Index blocks = (std::ssize(lines.offsets) + band_block - 1) / band_block;
  for (; std::ssize(lines.firsts) >= Lines; lines.firsts = lines.firsts.subspan(Lines)) {
    // The rows of a slow axis lie a power of two apart, and would evict each other from the cache.
    const double* ins[Lines];
    WIGNER_UNROLL for (Index l = 0; l < Lines; ++l) ins[l] = lines.in + lines.firsts[l];
    double* to = copy;
    for (const Index source : band.sources) {
      const Index offset = lines.offsets[source];
      WIGNER_UNROLL for (Index at = 0; at < Sums<Lines>::pitch; at += lanes) {
        hn::Store(hn::Load(tag, ins[at / line_doubles] + offset + at % line_doubles), tag, to + at);
      }
      to += Sums<Lines>::pitch;
    }
    for (Index block = 0; block < blocks; block += Sums<Lines>::blocks) {
      for (Index lane = 0; lane < line_doubles; lane += Sums<Lines>::vectors * lanes) {
        if (block + Sums<Lines>::blocks <= blocks) {
          apply_part<Adds, Lines, Sums<Lines>::blocks>(band, lines, copy, block, lane);
        } else {
          apply_part<Adds, Lines, 1>(band, lines, copy, block, lane);
        }
      }
    }
  }
}

template <bool Adds>
void apply_lines(Band band, BandLines lines, double* copy) {
  // Only AVX-512 has the registers for sixteen sums.
  if constexpr (lanes == line_doubles) apply_groups<Adds, band_lines>(band, lines, copy);
  apply_groups<Adds, 1>(band, lines, copy);
}

void apply_band(const Band& band, const BandLines& lines, double* copy) {
  (lines.adds ? apply_lines<true> : apply_lines<false>)(band, lines, copy);
}

}  // namespace wigner::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace wigner::kernels {

HWY_EXPORT(apply_band);
void apply_band(const Band& band, const BandLines& lines, double* copy) {
  HWY_DYNAMIC_DISPATCH(apply_band)(band, lines, copy);
}

}  // namespace wigner::kernels
#endif

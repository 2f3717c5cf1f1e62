#pragma once

#include <span>

#include "core/grid.hpp"

/// Banded matrices applied along one axis of a tile.
namespace wigner::kernels {

/// The outputs that are summed together, so that they share their loads.
inline constexpr Index band_block = 4;
/// The most lines that are copied and summed together, so that they share their weights.
inline constexpr Index band_lines = 4;

/// The line is first copied in the order of `sources`, which may wrap round. Output r of block b is
/// then Σ_m weights[b·block_step + m·tap_step + band_block − 1 − r] · copy[starts[b] + m], m <
/// span.
struct Band {
  std::span<const Index> sources;
  const Index* starts;
  Index span;
  const double* weights;
  Index block_step;
  Index tap_step;
};

/// Each node is a row of a tile. Node i of line l lies firsts[l] + offsets[i] doubles into it.
struct BandLines {
  std::span<const Index> firsts;
  std::span<const Index> offsets;
  const double* in;
  double* out;  ///< may be `in`
  double scale;
  bool adds;  ///< to what `out` holds
};

/// `copy` is aligned, with room for band_lines rows for each source.
void apply_band(const Band& band, const BandLines& lines, double* copy);

}  // namespace wigner::kernels

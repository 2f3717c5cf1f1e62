#pragma once

#include <span>

#include "core/grid.hpp"
#include "kernels/spectra.hpp"

/// Vectorised loops over a tile of doubles, for terms and potentials.
namespace wigner::kernels {

/// out += rate·(n·profile − tile), where n = Σ_r quadrature[r] · tile[r] in each column.
/// `out` may be `tile`.
struct Relaxation {
  const double* quadrature;
  const double* profile;
  bool profile_per_column;  ///< a tile, rather than one number per row
  const double* rate;       ///< one for each column
};

void relax(const Relaxation& relaxation, const double* tile, Index rows, double* out);

/// out[i][j] += Σ_m matrix[i·pitch + m] · in[m][j], for i, m < size and j < columns.
/// `columns` is a multiple of line_doubles.
void add_matrix_product(const double* matrix, Index pitch, Index size, const double* in,
                        Index columns, double* out);

/// Row r of the tile = Σ_a points[r][a] · row a of `components`.
void dot_products(std::span<const Point> points, const double* components, double* tile);

/// Row l·rows_per_line + r of a tile = Σ_t weights[r·taps + t] · the line that starts at
/// lines + l·line_pitch + offsets[r·taps + t], in the given columns only.
struct LineSampling {
  const double* lines;
  Index line_count;
  Index line_pitch;
  const Index* offsets;
  const double* weights;
  Index rows_per_line;
  Index taps;
  Range columns;
};

void sample_lines(const LineSampling& sampling, double* tile);

/// Row p of a tile = Σ_t weights[t] · (the line at ahead + up[t] − the line at behind + down[t]),
/// in the given columns only. Weights and offsets are those of the pair's filter.
struct LineDifferences {
  struct Pair {
    std::int32_t ahead;
    std::int32_t behind;
    std::int32_t filter;
  };

  const double* lines;
  std::span<const Pair> pairs;
  const double* weights;        ///< [filter][tap]
  const std::int32_t* offsets;  ///< [filter][up or down][run]
  Index taps;
  /// The taps take turns at this many runs of adjacent numbers, upwards from up and downwards from
  /// down.
  Index runs;
  Range columns;
};

void line_differences(const LineDifferences& differences, double* tile);

/// Row p of `out` = row plus − row minus of the tile.
void pair_differences(const double* tile, std::span<const ModePair> pairs, double* out);

}  // namespace wigner::kernels

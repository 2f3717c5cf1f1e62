#pragma once

#include <cstdint>
#include <span>

#include "core/buffer.hpp"
#include "core/grid.hpp"

/// Vectorised loops over a tile: rows of line_doubles columns, one after another, aligned.
namespace wigner::kernels {

/// Row slots[r] of the tile = the line at source + r·pitch.
void gather(const double* source, Index pitch, std::span<const std::int32_t> slots, double* tile);
/// The reverse of `gather`.
void scatter(const double* tile, std::span<const std::int32_t> slots, double* target, Index pitch);

/// Row slots[i] of the tile = entry i of the line_doubles rows at source + column·pitch.
void gather_across(const double* source, Index pitch, std::span<const std::int32_t> slots,
                   double* tile);
/// The reverse of `gather_across`.
void scatter_across(const double* tile, std::span<const std::int32_t> slots, double* target,
                    Index pitch);

/// A line for each row of a tile, which a kernel brings into cache while it works on that row.
struct Lines {
  /// Fetching this is free, unlike fetching null or testing for it.
  static constexpr double nothing = 0;

  const double* first = &nothing;
  Index pitch = 0;

  [[gnu::always_inline]] void fetch(Index row) const { fetch_early(first + row * pitch); }
};

constexpr int moment_weights(int dimension) { return 3 + 2 * dimension; }

struct MomentSums {
  int dimension;  ///< which sets the number of weights
  const double* weights;
  double* sums;  ///< a row for the squares, then one for each weight
};

/// Sums tile[r]² and each weights[r][m] · tile[r] down the columns.
void sum_moments(const double* tile, Index rows, const MomentSums& moments, Lines upcoming);

/// out += rate·(n·profile − tile), where n = Σ_r quadrature[r] · tile[r] in each column.
/// `out` may be `tile`.
struct Relaxation {
  const double* quadrature;
  const double* profile;
  bool profile_per_column;  ///< a tile, rather than one number per row
  const double* rate;       ///< one for each column
};

void relax(const Relaxation& relaxation, const double* tile, Index rows, double* out);

/// out[i][j] += Σ_m matrix[i·pitch + m] · in[m][j], for i, m < size and j < width.
/// `width` is a multiple of line_doubles.
void add_matrix_product(const double* matrix, Index pitch, Index size, const double* in,
                        Index width, double* out);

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

}  // namespace wigner::kernels

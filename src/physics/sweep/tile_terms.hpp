#pragma once

#include <algorithm>
#include <type_traits>
#include <vector>

#include "physics/sweep/operators.hpp"

namespace wigner {

/// Applies the flows and the operators on tiles. They know dense tiles of doubles only, so a spread
/// tile reaches them as a copy, and one of floats, which is twice as wide, in halves.
template <class Real>
class TileTerms {
 public:
  /// The transform outlives it.
  TileTerms(const TileSweep& sweep, const Operators& operators, const TileFftOf<Real>& fft)
      : operators_(operators),
        fft_(fft),
        rows_(sweep.layout().rows()),
        end_(sweep.domain().columns.end) {
    for (int thread = 0; has_any(operators) && thread < thread_count(); ++thread) {
      workers_.push_back({{}, Tile(needs_copy() ? rows_ : 0)});
    }
  }

  /// Spreading pays for a copy only where a transform has more rows than a cache set holds.
  static Spacing spacing_for(const TileLayout& layout, const Operators& operators) {
    const bool adds_copies = is_wide && has_any(operators);
    return adds_copies && layout.factors().front().length < 32 ? Spacing::dense : Spacing::spread;
  }

  /// Keeps w for `add_rates`.
  void keep(const TileOf<Real>& w, int thread) {
    if (workers_.empty()) return;
    Buffer& kept = workers_[thread].kept;
    kept.make_room(rows_ * width);
    for (Index lane = 0; lane < width; lane += tile_width) widen(w, lane, &kept[lane * rows_]);
  }

  void add_rates(TileOf<Real>& rate, Index first_column, int thread) {
    as_doubles(rate, first_column, thread, [&](Tile& wide, Index column) {
      const double* w = workers_[thread].kept.data() + (column - first_column) * rows_;
      for (const auto& term : operators_.on_tiles) term->add_rate(w, column, wide.values.data());
      for (const auto& flow : operators_.flows) flow->add_rate(w, column, wide.values.data());
    });
  }

  /// Their part of the kick that closes a step.
  void close(TileOf<Real>& w, Index first_column, int thread) {
    as_doubles(w, first_column, thread, [&](Tile& wide, Index column) {
      for (const auto& flow : operators_.flows) flow->advance(wide, column);
      const auto& terms = operators_.on_tiles;
      for (auto term = terms.rbegin(); term != terms.rend(); ++term) (*term)->advance(wide, column);
    });
  }

  /// And of the kick that opens one.
  void open(TileOf<Real>& w, Index first_column, int thread) {
    if (operators_.on_tiles.empty()) return;
    as_doubles(w, first_column, thread, [&](Tile& wide, Index column) {
      for (const auto& term : operators_.on_tiles) term->advance(wide, column);
    });
  }

 private:
  static constexpr bool is_wide = std::is_same_v<Real, double>;
  static constexpr Index width = line_size<Real>;

  struct Worker {
    Buffer kept;
    Tile dense;
  };

  static bool has_any(const Operators& all) { return !all.on_tiles.empty() || !all.flows.empty(); }
  bool needs_copy() const { return !is_wide || fft_.rows() != rows_; }

  /// Calls visit(row, dense_row) with the starts of each row of a tile and of its dense copy.
  template <class Visit>
  void for_rows(const Visit& visit) const {
    for (Index first = 0; first < rows_; first += fft_.run()) {
      const Index start = fft_.row_of(first);
      for (Index i = 0; i < fft_.run(); ++i) visit((start + i) * width, (first + i) * tile_width);
    }
  }

  template <class From, class To>
  static void copy_row(const From* from, To* to) {
#pragma omp simd
    for (Index i = 0; i < tile_width; ++i) to[i] = static_cast<To>(from[i]);
  }

  void widen(const TileOf<Real>& tile, Index lane, double* dense) const {
    const Real* values = tile.values.data() + lane;
    for_rows([&](Index row, Index dense_row) { copy_row(values + row, dense + dense_row); });
  }

  template <class Work>
  void as_doubles(TileOf<Real>& tile, Index first_column, int thread, const Work& work) {
    if (workers_.empty()) return;
    if constexpr (is_wide) {
      if (!needs_copy()) return work(tile, first_column);
    }
    Tile& dense = workers_[thread].dense;
    for (Index lane = 0; lane < std::min(width, end_ - first_column); lane += tile_width) {
      widen(tile, lane, dense.values.data());
      work(dense, first_column + lane);
      const double* changed = dense.values.data();
      Real* values = tile.values.data() + lane;
      for_rows([&](Index row, Index dense_row) { copy_row(changed + dense_row, values + row); });
    }
  }

  const Operators& operators_;
  const TileFftOf<Real>& fft_;
  Index rows_;
  Index end_;  ///< of this rank's columns
  std::vector<Worker> workers_;
};

}  // namespace wigner

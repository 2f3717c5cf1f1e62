#pragma once

#include <algorithm>
#include <type_traits>
#include <vector>

#include "physics/sweep/operators.hpp"

namespace wigner {

/// Applies the flows and the operators on tiles. They know dense tiles of doubles only, so a tile
/// of floats, which is twice as wide, reaches them in halves.
template <class Real>
class TileTerms {
 public:
  TileTerms(const TileSweep& sweep, const Operators& operators)
      : operators_(operators), rows_(sweep.layout().rows()), end_(sweep.domain().columns.end) {
    for (int thread = 0; !empty() && thread < thread_count(); ++thread) {
      workers_.push_back({{}, Tile(is_wide ? 0 : rows_)});
    }
  }

  bool empty() const { return operators_.on_tiles.empty() && operators_.flows.empty(); }

  /// Keeps w for `add_rates`.
  void keep(const TileOf<Real>& w, int thread) {
    if (empty()) return;
    Buffer& kept = workers_[thread].kept;
    kept.make_room(w.values.size());
    if (is_wide) {
      std::copy_n(w.values.data(), w.values.size(), kept.data());
      return;
    }
    for (Index lane = 0; lane < width; lane += tile_width) {
      copy_rows(w.values.data() + lane, width, kept.data() + lane * rows_, tile_width);
    }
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
    Tile half;
  };

  template <class From, class To>
  void copy_rows(const From* from, Index from_pitch, To* to, Index to_pitch) const {
    for (Index row = 0; row < rows_; ++row, from += from_pitch, to += to_pitch) {
#pragma omp simd
      for (Index i = 0; i < tile_width; ++i) to[i] = static_cast<To>(from[i]);
    }
  }

  template <class Work>
  void as_doubles(TileOf<Real>& tile, Index first_column, int thread, const Work& work) {
    if (empty()) return;
    if constexpr (is_wide) {
      work(tile, first_column);
    } else {
      Tile& half = workers_[thread].half;
      for (Index lane = 0; lane < std::min(width, end_ - first_column); lane += tile_width) {
        copy_rows(tile.values.data() + lane, width, half.values.data(), tile_width);
        work(half, first_column + lane);
        copy_rows(half.values.data(), tile_width, tile.values.data() + lane, width);
      }
    }
  }

  const Operators& operators_;
  Index rows_;
  Index end_;  ///< of this rank's columns
  std::vector<Worker> workers_;
};

}  // namespace wigner

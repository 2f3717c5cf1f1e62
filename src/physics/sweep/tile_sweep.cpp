#include "physics/sweep/tile_sweep.hpp"

#include <algorithm>

#include "kernels/tiles.hpp"

namespace wigner {
namespace {

/// The lines of a larger tile would leave the cache again before their turn.
constexpr Index most_rows_fetched_early = 512;
/// Of neighbouring tiles that one thread takes in turn.
constexpr Index longest_run = 32;

/// Columns share transforms in pairs, so noise left past the last one would change its rounding.
template <class Real>
void clear_padding(TileOf<Real>& tile, Index columns) {
  for (Index column = columns; column < line_size<Real>; ++column) {
    for (Index at = column; at < tile.values.size(); at += line_size<Real>) tile.values[at] = 0;
  }
}

/// A tile's columns within some rows of a block.
template <class Stored, class Real>
struct TilePart {
  static constexpr Index width = line_size<Real>;

  TilePart(const ColumnBlock::Rows& rows, kernels::Slots all_slots, Index offset)
      : part(rows),
        slots(all_slots.subspan(rows.k.begin, rows.k.size())),
        column(offset),
        pitch(rows.pitch * line_size<Stored> / line_doubles) {}

  void gather(Real* tile) const {
    const Stored* source = reinterpret_cast<const Stored*>(part.source) + column;
    if constexpr (std::is_same_v<Stored, Real>) return kernels::gather(source, pitch, slots, tile);
    for (Index r = 0; r < std::ssize(slots); ++r)
      std::copy_n(source + r * pitch, width, tile + slots[r] * width);
  }

  void scatter(const Real* tile) const {
    Stored* target = reinterpret_cast<Stored*>(part.target) + column;
    if constexpr (std::is_same_v<Stored, Real>) return kernels::scatter(tile, slots, target, pitch);
    for (Index r = 0; r < std::ssize(slots); ++r)
      std::copy_n(tile + slots[r] * width, width, target + r * pitch);
  }

  /// Scatters the tile, and gathers the next one.
  void move_on(Real* tile) const {
    if constexpr (std::is_same_v<Stored, Real>) {
      if (part.source == part.target)
        return kernels::move_on(reinterpret_cast<Real*>(part.target) + column, pitch, slots, tile);
    }
    scatter(tile);
    TilePart next = *this;
    next.column += width;
    next.gather(tile);
  }

  const ColumnBlock::Rows& part;
  kernels::Slots slots;
  Index column;
  Index pitch;
};

template <class Stored, class Real>
void sweep_block(const ColumnBlock& block, bool stores, kernels::Slots slots,
                 std::vector<TileOf<Real>>& tiles, const TileSweep::WorkOn<Real>& work) {
  constexpr Index width = line_size<Real>;
  const bool fetches_early = std::is_same_v<Stored, Real> && stores && block.parts.size() == 1 &&
                             std::ssize(slots) <= most_rows_fetched_early;
  const Index count = ceil_div(block.columns.size(), width);
  const Index in_a_run = std::clamp<Index>(count / (4 * std::ssize(tiles) - 3), 1, longest_run);
  parallel_for({0, ceil_div(count, in_a_run)}, [&](Index run, int thread) {
    using Part = TilePart<Stored, Real>;
    TileOf<Real>& tile = tiles[thread];
    const auto copy = [&](Index index, auto way) {
      for (const ColumnBlock::Rows& part : block.parts) {
        if (part.k.size() > 0) (Part(part, slots, index * width).*way)(tile.values.data());
      }
    };
    const Range indices{run * in_a_run, std::min((run + 1) * in_a_run, count)};
    for (Index index = indices.begin; index < indices.end; ++index) {
      if (index == indices.begin || !stores) copy(index, &Part::gather);
      tile.target = tile.next = {};
      if (fetches_early) {
        const ColumnBlock::Rows& all = block.parts.front();
        tile.target = {all.target + index * line_doubles, all.pitch};
        tile.next = {all.source + (index + 1) * line_doubles, all.pitch};
      }
      clear_padding(tile, block.columns.size() - index * width);
      work(tile, block.columns.begin + index * width, thread);
      if (stores && index + 1 < indices.end) copy(index, &Part::move_on);
    }
    if (stores) copy(indices.end - 1, &Part::scatter);
  });
}

}  // namespace

TileSweep::TileSweep(const Domain& domain, Planning planning)
    : domain_(domain),
      planning_(planning),
      layout_(domain.grid.k),
      fft_(layout_, planning),
      exchange_(make_exchange(domain)) {
  for (int thread = 0; thread < thread_count(); ++thread) tiles_.emplace_back(layout_.rows());
}

template <class Real>
void TileSweep::run(const Field& source, Field* target, kernels::Slots slots,
                    std::vector<TileOf<Real>>& tiles, const WorkOn<Real>& work) {
  const auto sweep =
      source.precision() == Precision::single ? sweep_block<float, Real> : sweep_block<Real, Real>;
  exchange_->visit_columns(source, target, [&](const ColumnBlock& block) {
    sweep(block, target != nullptr, slots, tiles, work);
  });
}

template void TileSweep::run(const Field&, Field*, kernels::Slots, std::vector<TileOf<double>>&,
                             const WorkOn<double>&);
template void TileSweep::run(const Field&, Field*, kernels::Slots, std::vector<TileOf<float>>&,
                             const WorkOn<float>&);

}  // namespace wigner

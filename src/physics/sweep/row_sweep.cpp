#include "physics/sweep/row_sweep.hpp"

#include <algorithm>
#include <array>
#include <numeric>

#include "kernels/filters.hpp"
#include "kernels/tiles.hpp"
#include "parallel/whole_rows.hpp"

namespace wigner {

RowSweep::RowSweep(const Domain& domain) : domain_(domain), slots_(domain.grid.x.size()) {
  std::iota(slots_.begin(), slots_.end(), 0);
  for (int thread = 0; thread < thread_count(); ++thread) tiles_.emplace_back(std::ssize(slots_));
}

void RowSweep::load(const Field& source, Range rows, Tile& tile) const {
  if (rows.size() == tile_width) {
    kernels::gather_across(source.row(rows.begin), source.pitch(), slots_, tile.values.data());
    return;
  }
  const Index size = source.columns();
  for (Index column = 0; column < tile_width; ++column) {
    const Index k = std::min(rows.begin + column, rows.end - 1);
    std::copy_n(source.row(k), size, &tile.spare[column * size]);
  }
  kernels::gather_across(tile.spare.data(), size, slots_, tile.values.data());
}

void RowSweep::store(Tile& tile, Range rows, const Field* base, Field& target) const {
  if (rows.size() == tile_width && base == nullptr) {
    kernels::scatter_across(tile.values.data(), slots_, target.row(rows.begin), target.pitch());
    return;
  }
  const Index size = target.columns();
  kernels::scatter_across(tile.values.data(), slots_, tile.spare.data(), size);
  for (Index k = rows.begin; k < rows.end; ++k) {
    const std::array<kernels::Tap, 2> taps{
        {{&tile.spare[(k - rows.begin) * size], 1}, {base != nullptr ? base->row(k) : nullptr, 1}}};
    kernels::weighted_sum(std::span(taps).first(base != nullptr ? 2 : 1), size, target.row(k));
  }
}

void RowSweep::run(const Field& source, const Field* base, Field& target, const Work& work) {
  std::vector<const Field*> sources{&source};
  if (base != nullptr) sources.push_back(base);
  with_whole_rows(domain_, sources, &target, [&](const auto& lent, Field* result) {
    const Range own = result->rows();
    parallel_for({0, ceil_div(own.size(), tile_width)}, [&](Index batch, int thread) {
      const Index first = own.begin + batch * tile_width;
      const Range rows{first, std::min(first + tile_width, own.end)};
      Tile& tile = tiles_[thread];
      load(*lent.front(), rows, tile);
      work(tile);
      store(tile, rows, base != nullptr ? lent.back() : nullptr, *result);
    });
  });
}

}  // namespace wigner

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
  if (rows.size() == tile_width && source.precision() == Precision::full) {
    kernels::gather_across(source.row(rows.begin), source.pitch(), slots_, tile.values.data());
    return;
  }
  const Index size = source.columns();
  for (Index column = 0; column < tile_width; ++column) {
    source.visit_row(std::min(rows.begin + column, rows.end - 1),
                     [&](const auto* row) { std::copy_n(row, size, &tile.spare[column * size]); });
  }
  kernels::gather_across(tile.spare.data(), size, slots_, tile.values.data());
}

void RowSweep::store(Tile& tile, Range rows, const Field* base, Field& target) const {
  if (rows.size() == tile_width && base == nullptr && target.precision() == Precision::full) {
    kernels::scatter_across(tile.values.data(), slots_, target.row(rows.begin), target.pitch());
    return;
  }
  const Index size = target.columns();
  kernels::scatter_across(tile.values.data(), slots_, tile.spare.data(), size);
  for (Index k = rows.begin; k < rows.end; ++k) {
    const auto write = [&](std::span<const kernels::Tap> taps) {
      target.write_row(
          k, [&](std::span<double> row) { kernels::weighted_sum(taps, size, row.data()); });
    };
    const kernels::Tap own{&tile.spare[(k - rows.begin) * size], 1};
    if (base == nullptr) {
      write({&own, 1});
    } else {
      base->read_row(k, [&](std::span<const double> row) {
        write(std::array{own, kernels::Tap{row.data(), 1}});
      });
    }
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

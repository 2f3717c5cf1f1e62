#include "physics/sweep/lattice.hpp"

#include <algorithm>
#include <cmath>

#include "kernels/filters.hpp"

namespace wigner {

Index coherence_reach(const Grid& grid, int axis) {
  return static_cast<Index>(std::ceil(grid.k[axis].max_frequency() / 2 / grid.x[axis].spacing()));
}

Lattice::Lattice(const Block& block, const TileLayout& layout, std::vector<LatticeAxis> axes,
                 const Interpolation& interpolation)
    : block_(block.mesh,
             block.moved({-block.along[0].begin, -block.along[1].begin, -block.along[2].begin})),
      modes_(layout.mesh()),
      axes_(std::move(axes)) {
  for (int axis = 0; axis < block.dimension(); ++axis) {
    filters_.push_back(make_filter(axis, layout.frequencies_along(axis), interpolation));
  }
  lay_out_lines();
  list_pairs(layout);
}

Lattice::Filter Lattice::make_filter(int axis, const std::vector<double>& frequencies,
                                     const Interpolation& interpolation) const {
  const LatticeAxis& along = axes_[axis];
  const double spacing = block_.mesh[axis].spacing() / static_cast<double>(along.refinement);
  const auto period = static_cast<double>(along.points);
  Filter filter;
  std::vector<Stencil> stencils;
  for (const double eta : frequencies) {
    // Any shift equals one of about a lattice length at most, which keeps the stored lines short.
    const double points = -eta / 2 / spacing;
    stencils.push_back(interpolation(along.periodic ? std::remainder(points, period)
                                                    : std::clamp(points, -period - 8, period + 8)));
    filter.taps = std::max(filter.taps, stencils.back().taps());
  }
  for (const Stencil& stencil : stencils) {
    for (Index t = 0; t < filter.taps; ++t) {
      filter.offsets.push_back(along.margin + stencil.first() + t);
      filter.weights.push_back(t < stencil.taps() ? stencil.weight(t) : 0);
    }
  }
  return filter;
}

void Lattice::lay_out_lines() {
  const int last = block_.dimension() - 1;
  const Index refinement = axes_[last].refinement;
  const Index margin = axes_[last].margin;
  Filter& filter = filters_[last];
  Index reach = 0;
  for (const Index offset : filter.offsets) reach = std::max(reach, std::abs(offset - margin));
  // A tile may start before a line of the grid and end after it.
  const Index first = margin - reach - line_doubles * refinement;
  const Index run = round_up(
      (margin + reach - first) / refinement + block_.nodes(last) + line_doubles, line_doubles);
  for (Index phase = 0; phase < refinement; ++phase) {
    for (Index i = 0; i < run; ++i) {
      line_points_.push_back(point_along(last, first + phase + i * refinement));
    }
  }
  const auto place_of = [&](Index offset) {
    return (offset - first) % refinement * run + (offset - first) / refinement;
  };
  for (Index start = 0; start < std::ssize(filter.offsets); start += filter.taps) {
    for (const Index way : {1, -1}) {
      for (Index t = 0; t < std::min(refinement, filter.taps); ++t) {
        mirrored_offsets_.push_back(static_cast<std::int32_t>(
            place_of(margin + way * (filter.offsets[start + t] - margin))));
      }
    }
  }
  for (Index& offset : filter.offsets) offset = place_of(offset);
  Index size = std::ssize(line_points_);
  for (int axis = 0; axis < last; ++axis) size *= axes_[axis].points;
  lines_ = Buffer(size);
}

void Lattice::list_pairs(const TileLayout& layout) {
  const auto modes = static_cast<std::int32_t>(modes_.axes().back().nodes());
  const auto pitch = static_cast<std::int32_t>(line_points_.size());
  for (const auto& [plus, minus] : layout.pairs())
    pairs_.push_back({plus / modes * pitch, minus / modes * pitch, plus % modes});
}

Index Lattice::point_along(int axis, Index index) const {
  const Index points = axes_[axis].points;
  return axes_[axis].periodic ? wrap(index, points) : std::clamp<Index>(index, 0, points - 1);
}

void Lattice::assign(std::span<const double> values) {
  double* out = lines_.data();
  for (Index line = 0; line < std::ssize(values); line += axes_.back().points) {
    for (const Index point : line_points_) *out++ = values[line + point];
  }
  ++version_;
}

/// One line along the last axis for each combination of modes along the others.
const double* Lattice::lines_through(const MultiIndex& node, Cache& cache) const {
  const double* source = lines_.data();
  Index blocks = 1;
  Index block_size = lines_.size();
  bool stale = cache.version_ != version_;
  std::vector<kernels::Tap> taps;
  for (int axis = 0; axis + 1 < block_.dimension(); ++axis) {
    const Filter& filter = filters_[axis];
    const Index modes = modes_[axis].nodes();
    const Index plane_size = block_size / axes_[axis].points;
    Buffer& stage = cache.stages_[axis];
    if (stage.size() == 0) stage = Buffer(blocks * modes * plane_size);
    stale = stale || cache.line_[axis] != node[axis];
    for (Index plane = 0; stale && plane < blocks * modes; ++plane) {
      const double* block = source + plane / modes * block_size;
      taps.clear();
      for (Index t = plane % modes * filter.taps; std::ssize(taps) < filter.taps; ++t) {
        const Index point = node[axis] * axes_[axis].refinement + filter.offsets[t];
        taps.push_back({block + point_along(axis, point) * plane_size, filter.weights[t]});
      }
      kernels::weighted_sum(taps, plane_size, stage.data() + plane * plane_size);
    }
    source = stage.data();
    blocks *= modes;
    block_size = plane_size;
  }
  cache.line_ = node;
  cache.version_ = version_;
  return source;
}

/// Calls fill(lines, columns) for the tile's columns on each line of the grid, and clears the rest.
template <class Fill>
void Lattice::fill_by_lines(Index first_column, Cache& cache, double* tile, Index rows,
                            const Fill& fill) const {
  const int last = block_.dimension() - 1;
  const Index width = std::min(line_doubles, block_.size() - first_column);
  for (Index column = 0; column < width;) {
    const MultiIndex node = block_.node(first_column + column);
    const Index end = std::min(width, column + block_.nodes(last) - node[last]);
    fill(lines_through(node, cache) + (node[last] - column), Range{column, end});
    column = end;
  }
  for (Index row = 0; width < line_doubles && row < rows; ++row) {
    std::fill(tile + row * line_doubles + width, tile + (row + 1) * line_doubles, 0.0);
  }
}

void Lattice::sample(Index first_column, Cache& cache, double* tile) const {
  const Filter& filter = filters_.back();
  const Index modes = modes_.axes().back().nodes();
  fill_by_lines(first_column, cache, tile, modes_.size(), [&](const double* lines, Range columns) {
    kernels::sample_lines(
        {lines, modes_.size() / modes, std::ssize(line_points_), filter.offsets.data(),
         filter.weights.data(), modes, filter.taps, columns},
        tile);
  });
}

void Lattice::differences(Index first_column, Cache& cache, double* tile) const {
  const Filter& filter = filters_.back();
  const Index runs = std::min(axes_.back().refinement, filter.taps);
  fill_by_lines(first_column, cache, tile, std::ssize(pairs_),
                [&](const double* lines, Range columns) {
                  kernels::line_differences({lines, pairs_, filter.weights.data(),
                                             mirrored_offsets_.data(), filter.taps, runs, columns},
                                            tile);
                });
}

}  // namespace wigner

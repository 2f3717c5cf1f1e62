#include "physics/sweep/band_matrix.hpp"

#include <algorithm>

#include "core/buffer.hpp"

namespace wigner {

using kernels::band_block;

BandMatrix::BandMatrix(const Axis& axis, const std::function<Taps(Index node)>& column)
    : tap_step_(band_block) {
  struct Entry {
    Index output;  ///< within its block
    Index source;  ///< as the output sees it, so perhaps beyond the axis
    double weight;
  };
  const Index size = axis.nodes();
  std::vector<std::vector<Entry>> blocks(ceil_div(size, band_block));
  for (Index node = 0; node < size; ++node) {
    const Taps taps = column(node);
    for (Index distance = taps.first; distance <= taps.last(); ++distance) {
      const Index output = wrap(node + distance, size);
      if (!axis.periodic && output != node + distance) continue;
      blocks[output / band_block].push_back(
          {output % band_block, output - distance, taps.weights[distance - taps.first]});
    }
  }
  for (const std::vector<Entry>& entries : blocks) {
    Range reach{size, 0};
    for (const Entry& entry : entries) {
      reach = {std::min(reach.begin, entry.source), std::max(reach.end, entry.source + 1)};
    }
    starts_.push_back(reach.begin);
    span_ = std::clamp(reach.size(), span_, size);
  }
  if (span_ == size) std::fill(starts_.begin(), starts_.end(), 0);
  block_step_ = span_ * band_block;
  weights_.resize(blocks.size() * block_step_);
  for (Index block = 0; block < std::ssize(blocks); ++block) {
    for (const auto& [output, source, weight] : blocks[block]) {
      const Index tap = wrap(source - starts_[block], size);
      weights_[block * block_step_ + (tap + 1) * band_block - 1 - output] += weight;
    }
  }
  list_sources(size);
}

BandMatrix BandMatrix::uniform(const Axis& axis, const Taps& taps) {
  if (!axis.periodic) return {axis, [&](Index /*node*/) { return taps; }};
  const Index size = axis.nodes();
  BandMatrix matrix;
  matrix.span_ = std::min(size, std::ssize(taps.weights) + band_block - 1);
  std::vector<double> folded(size);  // from the last tap down
  for (Index distance = taps.first; distance <= taps.last(); ++distance) {
    folded[wrap(taps.last() - distance, size)] += taps.weights[distance - taps.first];
  }
  for (Index m = 1 - band_block; m < matrix.span_; ++m)
    matrix.weights_.push_back(folded[wrap(m, size)]);
  for (Index node = 0; node < size; node += band_block)
    matrix.starts_.push_back(node - taps.last());
  matrix.list_sources(size);
  return matrix;
}

void BandMatrix::list_sources(Index size) {
  const auto [lowest, highest] = std::ranges::minmax(starts_);
  for (Index node = lowest; node < highest + span_; ++node) sources_.push_back(wrap(node, size));
  for (Index& start : starts_) start -= lowest;
}

TileLines::TileLines(const Mesh& mesh, std::span<const std::int32_t> slots, int axis) {
  for (Index i = 0; i < mesh[axis].nodes(); ++i) {
    offsets_.push_back((slots[i * mesh.stride(axis)] - slots[0]) * line_doubles);
  }
  for (Index flat = 0; flat < mesh.size(); ++flat) {
    const MultiIndex node = mesh.unflatten(flat);
    if (node[axis] != 0) continue;
    firsts_.push_back(slots[flat] * line_doubles);
    nodes_.push_back(node);
  }
}

void TileLines::run(const BandMatrix& matrix, const kernels::BandLines& lines) {
  thread_local Buffer copy;
  const kernels::Band band = matrix.band();
  copy.make_room(kernels::band_lines * std::ssize(band.sources) * line_doubles);
  kernels::apply_band(band, lines, copy.data());
}

void TileLines::apply(const BandMatrix& matrix, const double* in, double* out) const {
  run(matrix, {firsts_, offsets_, in, out, 1, false});
}

void TileLines::add(const BandMatrix& matrix, const double* in, double* out) const {
  run(matrix, {firsts_, offsets_, in, out, 1, true});
}

std::vector<TileLines> tile_lines(const Mesh& mesh, std::span<const std::int32_t> slots) {
  std::vector<TileLines> lines;
  lines.reserve(mesh.dimension());
  for (int axis = 0; axis < mesh.dimension(); ++axis) lines.emplace_back(mesh, slots, axis);
  return lines;
}

}  // namespace wigner

#include "kernels/tile_layout.hpp"

#include <numeric>

namespace wigner {
namespace {

/// A second factor for Good's order, or 1 if the length has none or needs none.
Index coprime_factor(Index length) {
  if (TileLayout::has_codelet(length)) return 1;
  for (Index small = 2; small * small < length; ++small) {
    const Index large = length / small;
    if (small * large == length && std::gcd(small, large) == 1 && TileLayout::has_codelet(small) &&
        TileLayout::has_codelet(large)) {
      return small;
    }
  }
  return 1;
}

}  // namespace

bool TileLayout::has_codelet(Index length) {
  return length <= 16 || length == 20 || length == 25 || length == 32 || length == 64 ||
         length == 128;
}

void TileLayout::add_axis(const Axis& axis) {
  const Index length = axis.cells;
  const Index outer = coprime_factor(length);
  const Index inner = length / outer;
  if (outer > 1) factors_.push_back(outer);
  factors_.push_back(inner);

  auto& nodes = nodes_.emplace_back(length);
  auto& modes = modes_.emplace_back(length);
  auto& frequencies = frequencies_.emplace_back(length);
  for (Index i = 0; i < length; ++i) {
    nodes[i] = (i / inner * inner + i % inner * outer) % length;
    const Index position = i % outer * inner + i % inner;
    modes[position] = i;
    frequencies[position] = axis.is_nyquist(i) ? 0 : axis.frequency(i);
  }
}

Point TileLayout::odd_frequency(Index slot) const {
  const MultiIndex position = mesh_.unflatten(slot);
  Point frequency{};
  for (int axis = 0; axis < mesh_.dimension(); ++axis) {
    frequency[axis] = frequencies_[axis][position[axis]];
  }
  return frequency;
}

TileLayout::TileLayout(const Mesh& mesh) : mesh_(mesh), slots_(mesh.size()) {
  for (const Axis& axis : mesh.axes()) add_axis(axis);

  std::vector<std::int32_t> mode_slots(slots_.size());
  std::vector<Index> opposite_modes(slots_.size());
  for (std::int32_t slot = 0; slot < rows(); ++slot) {
    const MultiIndex position = mesh.unflatten(slot);
    MultiIndex node{};
    MultiIndex mode{};
    MultiIndex opposite{};
    for (int axis = 0; axis < mesh.dimension(); ++axis) {
      node[axis] = nodes_[axis][position[axis]];
      mode[axis] = modes_[axis][position[axis]];
      opposite[axis] = wrap(-mode[axis], mesh[axis].cells);
    }
    slots_[mesh.flatten(node)] = slot;
    mode_slots[mesh.flatten(mode)] = slot;
    opposite_modes[slot] = mesh.flatten(opposite);
  }
  for (std::int32_t slot = 0; slot < rows(); ++slot) {
    const std::int32_t partner = mode_slots[opposite_modes[slot]];
    if (slot <= partner) pairs_.push_back({slot, partner});
  }
}

}  // namespace wigner

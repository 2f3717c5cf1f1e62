#include "kernels/tile_layout.hpp"

#include <numeric>

namespace wigner {
namespace {

/// The smaller of two lengths with codelets whose product is `length`, or 1 if it has none or needs
/// none. A pair with no common factor is preferred.
Index outer_factor(Index length) {
  if (TileLayout::has_codelet(length)) return 1;
  Index found = 1;
  for (Index small = 2; small * small <= length; ++small) {
    const Index large = length / small;
    if (small * large != length || !TileLayout::has_codelet(small) ||
        !TileLayout::has_codelet(large)) {
      continue;
    }
    if (std::gcd(small, large) == 1) return small;
    if (found == 1) found = small;
  }
  return found;
}

}  // namespace

bool TileLayout::has_codelet(Index length) {
  return length <= 16 || length == 20 || length == 25 || length == 32 || length == 64 ||
         length == 128;
}

void TileLayout::add_axis(const Axis& axis) {
  const Index length = axis.cells;
  const Index outer = outer_factor(length);
  const Index inner = length / outer;
  const bool coprime = std::gcd(outer, inner) == 1;
  if (outer > 1) factors_.push_back({outer, coprime ? 1 : inner});
  factors_.push_back({inner});

  auto& nodes = nodes_.emplace_back(length);
  auto& modes = modes_.emplace_back(length);
  auto& frequencies = frequencies_.emplace_back(length);
  for (Index i = 0; i < length; ++i) {
    nodes[i] = coprime ? (i / inner * inner + i % inner * outer) % length : i;
    const Index position = i % outer * inner + (coprime ? i % inner : i / outer);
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

Point TileLayout::even_frequency(Index slot) const {
  const MultiIndex position = mesh_.unflatten(slot);
  Point eta{};
  for (int axis = 0; axis < mesh_.dimension(); ++axis) {
    eta[axis] = mesh_[axis].frequency(modes_[axis][position[axis]]);
  }
  return eta;
}

}  // namespace wigner

#pragma once

#include <string>

#include "core/region.hpp"

namespace wigner {

/// How x is cut into blocks. Each block has an equal share of the ranks, which hold slabs of k.
/// With one block this is the k layout.
struct Layout {
  MultiIndex blocks{1, 1, 1};  ///< along each axis

  int count() const { return static_cast<int>(blocks[0] * blocks[1] * blocks[2]); }
  /// "k", or such as "4x2".
  std::string name(int dimension) const;

  /// The nodes of a block. They are numbered with the last axis running fastest, and along an axis
  /// their lengths differ by one node at most.
  Block block(const Mesh& space, int number) const;
  /// A block of the greatest length along every axis.
  Block largest_block(const Mesh& space) const { return block(space, count() - 1); }
  /// The block that holds a node.
  int owner(const Mesh& space, const MultiIndex& node) const;
};

}  // namespace wigner

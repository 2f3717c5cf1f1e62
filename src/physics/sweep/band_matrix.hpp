#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "kernels/bands.hpp"
#include "physics/sweep/spike.hpp"

namespace wigner {

/// A linear map on the nodes of an axis, given by where each node's value goes. What passes an end
/// wraps round a periodic axis, and is lost from a bounded one.
class BandMatrix {
 public:
  /// The taps count from the node.
  BandMatrix(const Axis& axis, const std::function<Taps(Index node)>& column);
  /// The same taps for every node.
  static BandMatrix uniform(const Axis& axis, const Taps& taps);

  kernels::Band band() const {
    return {sources_, starts_.data(), span_, weights_.data(), block_step_, tap_step_};
  }

 private:
  BandMatrix() = default;
  /// Takes the first node that each block reads, which may lie beyond the axis.
  void list_sources(Index size);

  std::vector<Index> sources_;
  std::vector<Index> starts_;
  Index span_ = 0;
  std::vector<double> weights_;
  Index block_step_ = 0;
  Index tap_step_ = 1;
};

/// The lines of a tile along one axis of its mesh.
class TileLines {
 public:
  /// `slots` gives the row of the tile that holds each node of the mesh.
  TileLines(const Mesh& mesh, std::span<const std::int32_t> slots, int axis);

  Index count() const { return std::ssize(firsts_); }
  /// The first node of a line.
  const MultiIndex& node(Index line) const { return nodes_[line]; }

  // `out` may be `in`. Any thread may call these.

  /// out = matrix · in, on one line.
  void apply(const BandMatrix& matrix, Index line, const double* in, double* out) const {
    run(matrix, {{&firsts_[line], 1}, offsets_, in, out, 1, false});
  }
  /// out += scale · matrix · in, on one line.
  void add(double scale, const BandMatrix& matrix, Index line, const double* in,
           double* out) const {
    run(matrix, {{&firsts_[line], 1}, offsets_, in, out, scale, true});
  }
  /// The same on all lines.
  void apply(const BandMatrix& matrix, const double* in, double* out) const;
  void add(const BandMatrix& matrix, const double* in, double* out) const;

 private:
  static void run(const BandMatrix& matrix, const kernels::BandLines& lines);

  std::vector<Index> offsets_;
  std::vector<Index> firsts_;
  std::vector<MultiIndex> nodes_;
};

/// Along each axis in turn.
std::vector<TileLines> tile_lines(const Mesh& mesh, std::span<const std::int32_t> slots);

}  // namespace wigner

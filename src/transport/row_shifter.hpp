#pragma once

#include <array>
#include <memory>
#include <span>

#include "transport/characteristics.hpp"
#include "transport/stencil.hpp"

namespace wigner {

/// A group of terms with its stencil along each axis, for one k row.
struct RowShift {
  const TermGroup* group;
  std::array<const Stencil*, max_dimension> stencils;
};

/// How one row goes on beyond a bounded axis: upstream as the feed, downstream as its last value.
struct AxisFaces {
  bool enters_at_min = true;
  const double* feed = nullptr;  ///< null means zero
};

using RowFaces = std::array<AxisFaces, max_dimension>;

/// Sums shifted groups for one row at a time. It holds scratch space, so each thread has its own.
class RowShifter {
 public:
  virtual ~RowShifter() = default;
  /// `out` may be one of the rows that are read.
  virtual void combine(Index k, std::span<const RowShift> shifts, const RowFaces& faces,
                       double* out) = 0;
};

std::unique_ptr<RowShifter> make_line_shifter(const Axis& axis);
std::unique_ptr<RowShifter> make_block_shifter(const Mesh& space);

}  // namespace wigner

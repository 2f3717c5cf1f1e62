#pragma once

#include <array>
#include <memory>
#include <span>

#include "core/region.hpp"
#include "transport/characteristics.hpp"
#include "transport/stencil.hpp"

namespace wigner {

/// A group of terms with its stencil along each axis, for one k row.
struct RowShift {
  const TermGroup* group;
  std::array<const Stencil*, max_dimension> stencils;
};

/// How one row goes on beyond its block along an axis that is no whole ring: upstream of the domain
/// as the feed, downstream of it as its last value, and beyond a cut as zeros.
struct AxisFaces {
  bool enters_at_min = true;
  const double* feed = nullptr;  ///< null means zero
  bool leaves_domain = true;     ///< at the block's downstream end
  Range results;                 ///< the nodes to find, counted from the block's first
};

using RowFaces = std::array<AxisFaces, max_dimension>;

/// Sums shifted groups for one row at a time. It holds scratch space, so each thread has its own.
template <class Real>
class RowShifter {
 public:
  virtual ~RowShifter() = default;
  /// `out` gets the faces' results. If those are the block's nodes it may be a row that is read.
  /// If not, they are copied to `destination` next, which may be fetched meanwhile.
  virtual void combine(Index k, std::span<const RowShift> shifts, const RowFaces& faces, Real* out,
                       const Real* destination) = 0;
};

template <class Real>
std::unique_ptr<RowShifter<Real>> make_line_shifter(const Block& block);
template <class Real>
std::unique_ptr<RowShifter<Real>> make_block_shifter(const Block& block);

}  // namespace wigner

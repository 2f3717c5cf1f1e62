#pragma once

#include <array>
#include <vector>

#include "core/buffer.hpp"
#include "parallel/domain.hpp"
#include "transport/settings.hpp"

namespace wigner {

/// The columns at one end of a block. The other axes come in cyclic order from the next one, as
/// they do in a block that has been shifted up to this axis.
std::vector<Index> face_columns(const Block& block, int axis, int face);

/// Frensley's condition: what each of this rank's k rows receives through its upstream faces.
class Inflow {
 public:
  Inflow() = default;
  /// `velocities` has one entry per local row.
  Inflow(const Domain& domain, const TransportSettings& settings,
         const std::vector<Point>& velocities, const Field& initial);

  /// The values at the columns of the upstream face, if the block has it; null where nothing
  /// enters.
  const double* plane(int axis, Index k) const {
    if (planes_[axis].size() == 0) return nullptr;
    return planes_[axis].data() + (k - first_row_) * plane_sizes_[axis];
  }

 private:
  Index first_row_ = 0;
  std::array<Index, max_dimension> plane_sizes_{};
  std::array<Buffer, max_dimension> planes_;
};

}  // namespace wigner

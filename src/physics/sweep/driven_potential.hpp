#pragma once

#include "kernels/tile_layout.hpp"
#include "parallel/domain.hpp"
#include "physics/model/potential.hpp"
#include "physics/sweep/lattice.hpp"

namespace wigner {

std::vector<LatticeAxis> driven_lattice_axes(const Grid& grid, const Block& block);

/// The time-dependent parts of the external potential, evaluated once per step on a lattice that
/// is finer than the grid and reaches as far beyond the block as x ± η/2 does.
class DrivenPotential {
 public:
  DrivenPotential(const Domain& domain, const TileLayout& layout, Potentials parts);

  /// Collective: a block's team shares the evaluation.
  void update(double time);
  const Lattice& lattice() const { return lattice_; }

 private:
  const Domain& domain_;
  Potentials parts_;
  std::vector<LatticeAxis> axes_;
  Lattice lattice_;
  PointProduct own_points_;
  Index own_offset_ = 0;
  std::vector<double> values_;
};

}  // namespace wigner

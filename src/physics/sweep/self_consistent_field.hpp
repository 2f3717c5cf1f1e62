#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "kernels/tile_layout.hpp"
#include "parallel/domain.hpp"
#include "parallel/redistribution.hpp"
#include "physics/sweep/fourier_refiner.hpp"
#include "physics/sweep/lattice.hpp"
#include "physics/sweep/operators.hpp"

namespace wigner {

/// The points of the lattice on which a block sees the self-consistent potential: as far round it
/// as x ± η/2 reaches.
Region own_field_window(const Grid& grid, const Block& block);

/// The sum of the potentials that a model's field solvers give. Beyond a bounded axis it stays at
/// its last value. The first rank of each block hands the block's density to the solver's slabs,
/// and gets its window back, so no rank works on all of x. All but the accessors are collective.
class SelfConsistentField final : public MeanField {
 public:
  explicit SelfConsistentField(const TermContext& context);

  /// Solves for the density of w. That takes a sum over each team, but no exchange.
  void update(const Field& w, double time) override;

  const Lattice& lattice() const override { return lattice_; }
  double energy() const override { return energy_; }
  std::vector<double> potential(const Region& nodes) const override;

 private:
  void sum_density(const Field& w);

  const Domain& domain_;
  Slabs slabs_;
  std::unique_ptr<FieldSolver> solver_;
  std::optional<FourierRefiner> refiner_;
  Region window_;
  Lattice lattice_;
  Redistribution to_slabs_;
  Redistribution to_windows_;
  std::vector<double> block_density_;
  std::vector<double> slab_density_;
  std::vector<double> slab_potential_;
  std::vector<double> window_potential_;
  double energy_ = 0;
};

}  // namespace wigner

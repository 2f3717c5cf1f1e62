#pragma once

#include <optional>
#include <vector>

#include "core/buffer.hpp"
#include "kernels/phases.hpp"
#include "kernels/tile_layout.hpp"
#include "parallel/domain.hpp"
#include "physics/model/potential.hpp"
#include "physics/model/term.hpp"
#include "physics/sweep/driven_potential.hpp"
#include "physics/sweep/gradient_probe.hpp"
#include "physics/sweep/lattice.hpp"

namespace wigner {

/// δV(x, η) = V(x + η/2) − V(x − η/2) on this rank's columns, scaled to a phase. It is odd in η, so
/// one number serves each pair of modes. Static parts are tabulated; the others come from their
/// lattices.
template <class Real>
class PotentialDifference {
 public:
  /// `mean_fields` are the lattices of the potentials that follow the density. With a probe, on
  /// whose layout they must be, δV is the classical η·∇V. Collective.
  PotentialDifference(const Domain& domain, const TileLayout& layout, const Potentials& external,
                      const std::vector<const Lattice*>& mean_fields, const GradientProbe* probe,
                      kernels::PhaseScale scale);

  /// Collective.
  void set_time(double time);

  /// The phases [pair][column] for the tile that starts at this column. They last until the
  /// thread's next call.
  const Real* tile(Index first_column, int thread);

  /// The largest that this rank has met, if they do not wrap.
  double largest() const;

 private:
  struct Worker {
    Buffer differences;
    Buffer classical;
    BufferOf<Real> phases;
    std::vector<Lattice::Cache> caches;
    double largest = 0;
  };

  void tabulate(const Potentials& parts);
  double add_phases(Worker& worker, const Real* base, Real* out) const;
  Real* tabulated(Index column);

  const Domain& domain_;
  const GradientProbe* probe_;
  const TileLayout& layout_;  ///< of the η at which V is sampled
  Index pairs_;
  kernels::PhaseScale scale_;
  BufferOf<Real> table_;
  std::optional<DrivenPotential> driven_;
  std::vector<const Lattice*> lattices_;
  std::vector<Worker> workers_;
};

/// What it holds for these parts.
Memory difference_memory(const Potentials& parts, const Grid& grid, const Block& block);

/// About `count` nodes spread evenly over the mesh, corners included.
std::vector<Point> spread_nodes(const Mesh& mesh, double count);

/// The largest |δV| at the given times, found without any array of phase-space size. On a large
/// grid it looks at some of the nodes only, so it may fall a little short.
double estimate_largest_difference(const Grid& grid, const Potentials& parts,
                                   const std::vector<double>& times, bool is_classical);

}  // namespace wigner

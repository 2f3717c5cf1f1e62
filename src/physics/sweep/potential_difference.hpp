#pragma once

#include <optional>
#include <vector>

#include "core/buffer.hpp"
#include "kernels/tile_layout.hpp"
#include "parallel/domain.hpp"
#include "physics/model/potential.hpp"
#include "physics/model/term.hpp"
#include "physics/sweep/driven_potential.hpp"
#include "physics/sweep/gradient_probe.hpp"
#include "physics/sweep/lattice.hpp"

namespace wigner {

/// δV(x, η) = V(x + η/2) − V(x − η/2) on this rank's columns. It is odd in η, so one number serves
/// each pair of modes. Static parts are tabulated; the others come from their lattices.
class PotentialDifference {
 public:
  /// `mean_fields` are the lattices of the potentials that follow the density. With a probe, on
  /// whose layout they must be, δV is the classical η·∇V. Collective.
  PotentialDifference(const Domain& domain, const TileLayout& layout, const Potentials& external,
                      const std::vector<const Lattice*>& mean_fields, const GradientProbe* probe);

  /// Collective.
  void set_time(double time);

  /// δV[pair][column] for the tile that starts at this column. It lasts until the thread's next
  /// call.
  const double* tile(Index first_column, int thread);

  /// The largest |δV| that this rank has met.
  double largest() const;

 private:
  struct Worker {
    Buffer samples;
    Buffer differences;
    std::vector<Lattice::Cache> caches;
    Buffer classical;
    double largest = 0;
  };

  void tabulate(const Potentials& parts);
  Index tile_size() const { return std::ssize(layout_.pairs()) * tile_width; }
  double* tabulated(Index first_column);

  const Domain& domain_;
  const GradientProbe* probe_;
  const TileLayout& layout_;  ///< of the η at which V is sampled
  Buffer table_;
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

#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "kernels/tile_layout.hpp"
#include "parallel/domain.hpp"
#include "physics/fourier_refiner.hpp"
#include "physics/lattice.hpp"
#include "poisson/poisson.hpp"

namespace wigner {

/// The potential of the particles' own charge. Beyond a bounded axis it stays at its last value.
class SelfConsistentField {
 public:
  SelfConsistentField(const Domain& domain, const TileLayout& layout, const PoissonProblem& problem,
                      const std::vector<std::string>& petsc_options);

  /// Solves for the density of w. That takes a sum over the ranks, but no exchange. Collective.
  void update(const Field& w, double time);

  const Lattice& lattice() const { return lattice_; }
  /// At every node, as of the last update.
  std::span<const double> potential() const { return potential_; }
  /// Collective.
  double energy() const { return solver_->field_energy(potential_); }

 private:
  void sum_density(const Field& w);

  const Domain& domain_;
  std::unique_ptr<PoissonSolver> solver_;
  std::optional<FourierRefiner> refiner_;
  Lattice lattice_;
  std::vector<double> density_;
  std::vector<double> potential_;
};

}  // namespace wigner

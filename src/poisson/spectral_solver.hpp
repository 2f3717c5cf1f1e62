#pragma once

#include <optional>

#include "poisson/poisson.hpp"
#include "poisson/slab_fft.hpp"

namespace wigner {

/// V̂ = (e²/ε0) (n̂ − N̂_D) / (εr q²) on a fully periodic mesh, with the mean charge left out.
class SpectralPoissonSolver final : public PoissonSolver {
 public:
  SpectralPoissonSolver(const Slabs& slabs, const PoissonProblem& problem, double permittivity);

  double solve(std::span<const double> density, double time, std::span<double> potential) override;

 private:
  Slabs slabs_;
  std::optional<SlabFft> fft_;  ///< on the team
  std::vector<double> background_;
  std::vector<double> stiffness_;  ///< εr q² / (e²/ε0) of each mode
  std::vector<double> copies_;     ///< how many modes each stands for
};

}  // namespace wigner

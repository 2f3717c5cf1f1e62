#pragma once

#include "core/buffer.hpp"
#include "core/fft_plan.hpp"
#include "poisson/poisson.hpp"

namespace wigner {

/// V̂ = (e²/ε0) (n̂ − N̂_D) / (εr q²) on a fully periodic mesh, with the mean charge left out.
/// Every rank solves for itself.
class SpectralPoissonSolver final : public PoissonSolver {
 public:
  SpectralPoissonSolver(const Mesh& mesh, const PoissonProblem& problem, double permittivity);

  void solve(std::span<const double> density, double time, std::span<double> potential) override;
  double field_energy(std::span<const double> potential) override;

 private:
  double cell_volume_;
  std::vector<double> background_;
  std::vector<double> stiffness_;  ///< εr q² / (e²/ε0) of each stored mode
  Index last_axis_nodes_;
  Buffer values_;
  Buffer modes_;
  FftPlan forward_;
  FftPlan backward_;
};

}  // namespace wigner

#include "poisson/spectral_solver.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "poisson/finite_volumes.hpp"
#include "wigner/errors.hpp"

namespace wigner {

SpectralPoissonSolver::SpectralPoissonSolver(const Slabs& slabs, const PoissonProblem& problem,
                                             double permittivity)
    : slabs_(slabs) {
  const Mesh& mesh = slabs.mesh;
  slabs.all.agree([&] { background_ = sample_background(mesh, slabs.nodes(), problem); });
  if (!slabs.team) return;
  const int last = mesh.dimension() - 1;
  for (const MultiIndex& mode : fft_.emplace(slabs).modes()) {
    double q_squared = 0;
    for (int axis = 0; axis <= last; ++axis) {
      q_squared += std::pow(mesh[axis].frequency(mode[axis]), 2);
    }
    stiffness_.push_back(permittivity * q_squared / problem.coulomb);
    copies_.push_back(mode[last] == 0 || mesh[last].is_nyquist(mode[last]) ? 1 : 2);
  }
}

double SpectralPoissonSolver::solve(std::span<const double> density, double time,
                                    std::span<double> potential) {
  const auto count = static_cast<double>(slabs_.mesh.size());
  double energy = 0;
  if (fft_) {
    std::ranges::transform(density, background_, potential.begin(), std::minus());
    fft_->forward(potential);
    const std::span<std::complex<double>> spectrum = fft_->spectrum();
    for (std::size_t mode = 0; mode < spectrum.size(); ++mode) {
      spectrum[mode] *= stiffness_[mode] == 0 ? 0 : 1 / (count * stiffness_[mode]);
      energy += copies_[mode] * stiffness_[mode] * std::norm(spectrum[mode]);
    }
    fft_->backward(potential);
  }
  energy = slabs_.all.sum(energy * count * slabs_.mesh.cell_volume() / 2);
  if (std::isnan(energy))
    throw RunError(fmt::format("the density is not finite at time {:g}", time));
  return energy;
}

}  // namespace wigner

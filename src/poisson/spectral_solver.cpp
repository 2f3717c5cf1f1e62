#include "poisson/spectral_solver.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "poisson/finite_volumes.hpp"
#include "wigner/errors.hpp"

namespace wigner {

SpectralPoissonSolver::SpectralPoissonSolver(const Mesh& mesh, const PoissonProblem& problem,
                                             double permittivity)
    : cell_volume_(mesh.cell_volume()),
      background_(sample_background(mesh, problem)),
      last_axis_nodes_(mesh.axes().back().nodes()),
      values_(mesh.size()) {
  const int dimension = mesh.dimension();
  for (Index node = 0; node < values_.size(); ++node) {
    // A real transform stores half of the last axis.
    const MultiIndex index = mesh.unflatten(node);
    if (2 * index[dimension - 1] > last_axis_nodes_) continue;
    double q_squared = 0;
    for (int axis = 0; axis < dimension; ++axis) {
      q_squared += std::pow(mesh[axis].frequency(index[axis]), 2);
    }
    stiffness_.push_back(permittivity * q_squared / problem.coulomb);
  }
  modes_ = Buffer(2 * std::ssize(stiffness_));
  std::array<int, max_dimension> nodes{};
  for (int axis = 0; axis < dimension; ++axis) nodes[axis] = static_cast<int>(mesh[axis].nodes());
  fftw_complex* modes = as_complex(modes_.data());
  forward_ =
      FftPlan(fftw_plan_dft_r2c(dimension, nodes.data(), values_.data(), modes, FFTW_ESTIMATE));
  backward_ =
      FftPlan(fftw_plan_dft_c2r(dimension, nodes.data(), modes, values_.data(), FFTW_ESTIMATE));
}

void SpectralPoissonSolver::solve(std::span<const double> density, double time,
                                  std::span<double> potential) {
  for (Index i = 0; i < values_.size(); ++i) values_[i] = density[i] - background_[i];
  forward_.execute();
  if (!std::isfinite(modes_[0])) {
    throw RunError(fmt::format("the density is not finite at time {:g}", time));
  }
  const auto count = static_cast<double>(values_.size());
  for (Index mode = 0; mode < std::ssize(stiffness_); ++mode) {
    const double factor = mode == 0 ? 0 : 1 / (count * stiffness_[mode]);
    modes_[2 * mode] *= factor;
    modes_[2 * mode + 1] *= factor;
  }
  backward_.execute();
  std::copy_n(values_.data(), values_.size(), potential.begin());
}

double SpectralPoissonSolver::field_energy(std::span<const double> potential) {
  std::copy(potential.begin(), potential.end(), values_.data());
  forward_.execute();
  const Index stored = last_axis_nodes_ / 2 + 1;
  double sum = 0;
  for (Index mode = 0; mode < std::ssize(stiffness_); ++mode) {
    const Index last = mode % stored;
    const double copies = last == 0 || 2 * last == last_axis_nodes_ ? 1 : 2;
    const double real = modes_[2 * mode];
    const double imaginary = modes_[2 * mode + 1];
    sum += copies * stiffness_[mode] * (real * real + imaginary * imaginary);
  }
  return sum * cell_volume_ / (2 * static_cast<double>(values_.size()));
}

}  // namespace wigner

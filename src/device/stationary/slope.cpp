#include "device/stationary/slope.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <type_traits>

#include "physics/terms/coherence_absorber.hpp"
#include "physics/terms/relaxation.hpp"
#include "transport/stencil.hpp"
#include "wigner/errors.hpp"

namespace wigner {
namespace {

bool has_density(std::span<const double> shape) {
  double density = 0;
  double magnitude = 0;
  for (const double value : shape) {
    density += value;
    magnitude += std::abs(value);
  }
  return is_usable_density(density, magnitude);
}

}  // namespace

Matrix relaxation_profiles(const StationaryProblem& problem) {
  const Matrix& shapes = problem.equilibrium;
  std::vector<double> overall(shapes.rows());
  for (Index node = 0; node < shapes.columns(); ++node) {
    for (Index i = 0; i < shapes.rows(); ++i) overall[i] += shapes(i, node);
  }
  if (!has_density(overall)) {
    throw InputError(
        "collisions.equilibrium: the profile to relax towards has no mass on the k grid; choose "
        "another");
  }
  Matrix profiles(shapes.rows(), problem.x.nodes());
  for (Index node = 0; node < profiles.columns(); ++node) {
    std::span<const double> shape(shapes.column(shapes.columns() == 1 ? 0 : node), shapes.rows());
    if (!has_density(shape)) shape = overall;
    const double sum = std::accumulate(shape.begin(), shape.end(), 0.0);
    for (Index i = 0; i < shapes.rows(); ++i) profiles(i, node) = shape[i] / sum;
  }
  return profiles;
}

template <class Scalar>
EtaTransform<Scalar>::EtaTransform(Index size)
    : size_(size), column_(2 * size), spectrum_(2 * size) {
  const int n = static_cast<int>(size);
  fftw_complex* modes = as_complex(spectrum_.data());
  if constexpr (std::is_same_v<Scalar, double>) {
    forward_ = FftPlan(fftw_plan_dft_r2c_1d(n, column(), modes, FFTW_ESTIMATE));
    backward_ = FftPlan(fftw_plan_dft_c2r_1d(n, modes, column(), FFTW_ESTIMATE));
  } else {
    fftw_complex* values = as_complex(column_.data());
    forward_ = FftPlan(fftw_plan_dft_1d(n, values, modes, FFTW_FORWARD, FFTW_ESTIMATE));
    backward_ = FftPlan(fftw_plan_dft_1d(n, modes, values, FFTW_BACKWARD, FFTW_ESTIMATE));
  }
}

template <class Scalar>
void EtaTransform<Scalar>::multiply(const Complex* multiplier) {
  Complex* modes = spectrum();
  for (Index j = 0; j <= size_ / 2; ++j) modes[j] = times(modes[j], multiplier[j]);
  if constexpr (std::is_same_v<Scalar, Complex>) {
    for (Index j = 1; j < size_ / 2; ++j) {
      modes[size_ - j] = times(modes[size_ - j], std::conj(multiplier[j]));
    }
  }
}

template class EtaTransform<double>;
template class EtaTransform<Complex>;

Slope::Slope(const StationaryProblem& problem)
    : problem_(problem), modes_(problem.k.nodes() / 2 + 1), reaches_(modes_) {
  const Axis& k = problem.k;
  for (const double node : k.coordinates()) {
    velocities_.push_back(problem.gas.velocity(node));
    slowness_.push_back(1 / velocities_.back());
  }
  // The last mode stands for both signs of η, and so has no odd part.
  const double scale = 1 / (device_units.hbar * static_cast<double>(k.nodes()));
  for (Index j = 0; j + 1 < modes_; ++j) {
    const Stencil stencil = lagrange_stencil(-k.frequency(j) / 2 / problem.x.spacing(), taps);
    reaches_[j].first = stencil.first();
    for (Index tap = 0; tap < stencil.taps(); ++tap) {
      reaches_[j].weights[tap] = scale * stencil.weight(tap);
    }
    margin_ = std::max(margin_, std::abs(reaches_[j].first) + taps);
  }

  for (Index node = 0; node < problem.x.nodes(); ++node) {
    const double x = problem.x.node(node);
    const double rate = problem.collision_rates.empty() ? 0 : problem.collision_rates[node];
    for (const KineticChannel& channel : problem.channels) {
      for (Index j = 0; j < modes_; ++j) {
        const double eta = std::abs(k.frequency(j));
        const double loss = problem.coherence_absorber * coherence_absorber_shape(eta, k) + rate;
        band_differences_.push_back(
            k.is_nyquist(j) ? 0 : scale * (channel.band(x + eta / 2) - channel.band(x - eta / 2)));
        multipliers_.emplace_back(-loss / static_cast<double>(k.nodes()), band_differences_.back());
      }
    }
  }

  if (problem.collision_rates.empty()) return;
  gains_ = relaxation_profiles(problem);
  for (Index node = 0; node < gains_.columns(); ++node) {
    for (Index i = 0; i < gains_.rows(); ++i) gains_(i, node) *= problem.collision_rates[node];
  }
}

void Slope::set_potential(std::span<const double> potential) {
  const std::vector<double> line = continued(potential);
  std::vector<double> values(modes_);
  Index entry = 0;
  for (Index node = 0; node < problem_.x.nodes(); ++node) {
    differences(line, node, values.data());
    for (std::size_t channel = 0; channel < problem_.channels.size(); ++channel) {
      for (Index j = 0; j < modes_; ++j, ++entry) {
        multipliers_[entry].imag(band_differences_[entry] + values[j]);
      }
    }
  }
}

}  // namespace wigner

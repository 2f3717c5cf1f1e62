#include "device/steady/slope.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "physics/terms/coherence_absorber.hpp"
#include "physics/terms/relaxation.hpp"
#include "wigner/errors.hpp"

namespace wigner {
namespace {

FftPlan plan_transform(Buffer& from, Buffer& to, int sign) {
  return FftPlan(fftw_plan_dft_1d(static_cast<int>(from.size() / 2), as_complex(from.data()),
                                  as_complex(to.data()), sign, FFTW_ESTIMATE));
}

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

Slope::Slope(const StationaryProblem& problem)
    : problem_(problem),
      size_(problem.k.nodes()),
      multiplier_(size_),
      gain_(size_),
      signal_(2 * size_),
      spectrum_(2 * size_),
      forward_(plan_transform(signal_, spectrum_, FFTW_FORWARD)),
      backward_(plan_transform(spectrum_, signal_, FFTW_BACKWARD)) {
  for (double k : problem.k.coordinates()) slowness_.push_back(1 / problem.gas.velocity(k));
  if (!problem.collision_rate) return;
  const Matrix& shapes = *problem.equilibrium;
  overall_shape_.resize(size_);
  for (Index node = 0; node < shapes.columns(); ++node) {
    for (Index i = 0; i < size_; ++i) overall_shape_[i] += shapes(i, node);
  }
  if (!has_density(overall_shape_)) {
    throw InputError(
        "collisions.equilibrium: the profile to relax towards has no mass on the k grid; choose "
        "another");
  }
}

void Slope::move_to(Index node) {
  const Axis& k = problem_.k;
  const double x = problem_.x.node(node);
  const double rate = problem_.collision_rate ? problem_.collision_rate(x) : 0;
  for (Index j = 0; 2 * j <= size_; ++j) {
    const double eta = std::abs(k.frequency(j));
    const double loss = problem_.coherence_absorber * coherence_absorber_shape(eta, k) + rate;
    const double difference =
        k.is_nyquist(j) ? 0 : problem_.potential(x + eta / 2) - problem_.potential(x - eta / 2);
    multiplier_[j] = std::complex(-loss, difference / device_units.hbar) / double(size_);
    multiplier_[wrap(-j, size_)] = std::conj(multiplier_[j]);
  }
  if (!problem_.collision_rate) return;
  const Matrix& shapes = *problem_.equilibrium;
  std::span<const double> shape(shapes.column(shapes.columns() == 1 ? 0 : node), size_);
  if (!has_density(shape)) shape = overall_shape_;
  const double scale = rate / std::accumulate(shape.begin(), shape.end(), 0.0);
  for (Index i = 0; i < size_; ++i) gain_[i] = scale * shape[i];
}

void Slope::apply(const Matrix& w, Matrix& slopes) {
  // A is real, so one complex transform serves two columns.
  for (Index first = 0; first < w.columns(); first += 2) {
    const Index second = std::min(first + 1, w.columns() - 1);
    for (Index i = 0; i < size_; ++i) signal()[i] = {w(i, first), w(i, second)};
    forward_.execute();
    const std::complex sums(spectrum_[0], spectrum_[1]);
    for (Index j = 0; j < size_; ++j) {
      const double re = spectrum_[2 * j], im = spectrum_[2 * j + 1];
      spectrum_[2 * j] = re * multiplier_[j].real() - im * multiplier_[j].imag();
      spectrum_[2 * j + 1] = re * multiplier_[j].imag() + im * multiplier_[j].real();
    }
    backward_.execute();
    for (Index i = 0; i < size_; ++i) {
      const std::complex slope = (signal()[i] + gain_[i] * sums) * slowness_[i];
      slopes(i, first) = slope.real();
      slopes(i, second) = slope.imag();
    }
  }
}

void Slope::assemble(Matrix& matrix) {
  std::ranges::copy(multiplier_, reinterpret_cast<std::complex<double>*>(spectrum_.data()));
  backward_.execute();
  for (Index j = 0; j < size_; ++j) {
    for (Index i = 0; i < size_; ++i) {
      const double kernel = signal()[i < j ? i - j + size_ : i - j].real();
      matrix(i, j) = (kernel + gain_[i]) * slowness_[i];
    }
  }
}

}  // namespace wigner

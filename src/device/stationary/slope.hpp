#pragma once

#include <array>
#include <complex>
#include <span>
#include <vector>

#include "core/buffer.hpp"
#include "core/fft_plan.hpp"
#include "device/stationary/problem.hpp"

namespace wigner {

using Complex = std::complex<double>;

/// Without the recovery from infinities that keeps std::complex's own product out of vector code.
inline Complex times(Complex a, Complex b) {
  return {a.real() * b.real() - a.imag() * b.imag(), a.real() * b.imag() + a.imag() * b.real()};
}
inline double times(double a, double b) { return a * b; }

/// Takes a column over k to η and back. A real column keeps only the modes with η ≥ 0.
template <class Scalar>
class EtaTransform {
 public:
  explicit EtaTransform(Index size);

  Scalar* column() { return reinterpret_cast<Scalar*>(column_.data()); }
  Complex* spectrum() { return reinterpret_cast<Complex*>(spectrum_.data()); }
  void forward() const { forward_.execute(); }
  /// It does not divide by the size, and destroys the spectrum.
  void backward() const { backward_.execute(); }
  /// By the modes with η ≥ 0 of a real operator.
  void multiply(const Complex* multiplier);

 private:
  Index size_;
  Buffer column_;
  Buffer spectrum_;
  FftPlan forward_;
  FftPlan backward_;
};

/// The right side of v ∂x w = F⁻¹[multiplier · F w] + gain · Σw, at every node.
class Slope {
 public:
  explicit Slope(const StationaryProblem& problem);

  /// The electrostatic part, at the nodes.
  void set_potential(std::span<const double> potential);

  const StationaryProblem& problem() const { return problem_; }
  Index modes() const { return modes_; }
  const std::vector<double>& velocities() const { return velocities_; }
  const std::vector<double>& slowness() const { return slowness_; }
  /// (iδV/ħ − Γ − 1/τ) / (k nodes), for each η ≥ 0.
  const Complex* multiplier(Index node, Index channel) const {
    return &multipliers_[(node * std::ssize(problem_.channels) + channel) * modes_];
  }
  /// M/τ for all channels, or null where nothing scatters.
  const double* gain(Index node) const {
    return gains_.columns() > 0 && problem_.collision_rates[node] > 0 ? gains_.column(node)
                                                                      : nullptr;
  }

  /// A potential at the nodes, continued as a constant as far as `differences` reads it.
  template <class Scalar>
  std::vector<Scalar> continued(std::span<const Scalar> potential) const {
    std::vector<Scalar> line(margin_, potential.front());
    line.insert(line.end(), potential.begin(), potential.end());
    line.insert(line.end(), margin_, potential.back());
    return line;
  }
  /// δV/(ħ · k nodes) of such a line, for each η ≥ 0.
  template <class Scalar>
  void differences(const std::vector<Scalar>& line, Index node, Scalar* values) const {
    const Scalar* centre = &line[margin_ + node];
    for (Index j = 0; j < modes_; ++j) {
      const Reach& reach = reaches_[j];
      Scalar sum = 0;
      for (Index tap = 0; tap < taps; ++tap) {
        sum += reach.weights[tap] * (centre[reach.first + tap] - centre[-reach.first - tap]);
      }
      values[j] = sum;
    }
  }

 private:
  static constexpr Index taps = 6;
  /// Interpolates η/2 away from a node.
  struct Reach {
    Index first = 0;
    std::array<double, taps> weights{};
  };

  const StationaryProblem& problem_;
  Index modes_;
  Index margin_ = 0;
  std::vector<double> velocities_;
  std::vector<double> slowness_;
  std::vector<Reach> reaches_;
  std::vector<double> band_differences_;
  std::vector<Complex> multipliers_;
  Matrix gains_;
};

}  // namespace wigner

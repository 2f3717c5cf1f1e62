#pragma once

#include <array>
#include <complex>
#include <functional>
#include <vector>

#include "core/buffer.hpp"
#include "core/fft_plan.hpp"
#include "device/electrostatics/dense.hpp"
#include "device/stack/stack.hpp"

namespace wigner {

/// v ∂x w = Θw − Γw + (n·M − w)/τ between two contacts, where Γ is the coherence absorber.
struct StationaryProblem {
  /// An even number of cells.
  Axis x;
  /// An even number of nodes, symmetric about 0, so that no velocity is zero.
  Axis k;
  ElectronGas gas;
  /// The contacts feed gas.supply(k, level): [0] on the left, [1] on the right.
  std::array<double, 2> fermi_levels{};
  std::function<double(double x)> potential;
  double coherence_absorber = 0;
  /// 1/τ at x. Empty for a ballistic device.
  std::function<double(double x)> collision_rate;
  /// The shape of M in any normalisation: one column, or one for each x node.
  const Matrix* equilibrium = nullptr;
};

/// The matrix A(x) of ∂x w = A(x) w, at one node.
class Slope {
 public:
  explicit Slope(const StationaryProblem& problem);

  void move_to(Index node);
  /// A·w for each column.
  void apply(const Matrix& w, Matrix& slopes);
  /// A itself.
  void assemble(Matrix& matrix);

 private:
  std::complex<double>* signal() { return reinterpret_cast<std::complex<double>*>(signal_.data()); }

  const StationaryProblem& problem_;
  Index size_;
  std::vector<double> slowness_;
  std::vector<std::complex<double>> multiplier_;
  std::vector<double> overall_shape_;  ///< of M, summed over x
  std::vector<double> gain_;           ///< M/τ for a w that sums to 1
  Buffer signal_;
  Buffer spectrum_;
  FftPlan forward_;
  FftPlan backward_;
};

}  // namespace wigner

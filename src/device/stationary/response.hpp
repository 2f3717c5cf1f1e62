#pragma once

#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "device/stationary/collocation.hpp"
#include "device/stationary/fast_electrons.hpp"
#include "device/stationary/slow_electrons.hpp"

namespace wigner {

/// Solves the equations linearised about a state, with ∂t replaced by a shift s. The change of w
/// moves the potential through its charge, and through its current in a series resistance.
///
/// A Newton step has s = 0, a small signal s = iω, and an implicit time step s = 1/Δt.
template <class Scalar>
class LinearResponse {
 public:
  /// What the change is to answer. Any part may be empty.
  struct Cause {
    std::span<const Scalar> defects;    ///< to be cancelled
    std::span<const Scalar> potential;  ///< imposed, beside the one that the change induces
    std::span<const Scalar> particles;  ///< a source at all nodes
  };

  struct Change {
    std::vector<Scalar> ends;
    std::vector<Scalar> potential;  ///< imposed and induced
    Scalar wire_flux = 0;
    double residual = 0;  ///< as a flux
  };

  /// `resistance` is in V per electron/(nm² fs). With no `background`, the potential is held.
  LinearResponse(const Slope& slope, const Matrix* background, Scalar shift, double resistance,
                 Poll poll);

  /// After the slope's potential has moved a little. The preconditioner stays as it is.
  void set_background(const Matrix& w) { collocation_.set_background(w); }

  /// Until the residual has fallen by `reduction`, or is below `enough`, or no longer falls.
  /// It goes on from the `ends` of an earlier solve, if given.
  Change solve(const Cause& cause, double reduction, double enough = 0,
               std::vector<Scalar> ends = {});
  /// That change at all nodes.
  std::vector<Scalar> whole(const Cause& cause, const Change& change);

  /// About what a solve holds.
  static double bytes(const Axis& x, const Axis& k, Index channels, double slow_k);

 private:
  void factor();
  std::vector<Scalar> potential_with(std::span<const Scalar> ends, std::span<const Scalar> imposed);
  void add_slow_solution(std::span<const Scalar> defects, std::vector<Scalar> potential,
                         std::span<Scalar> ends);
  void precondition(std::span<const Scalar> defects, std::span<Scalar> ends);

  const Slope& slope_;
  const StationaryProblem& problem_;
  const Matrix* background_;
  Scalar shift_;
  double resistance_;
  Poll poll_;
  Collocation<Scalar> collocation_;
  Index slow_rows_;
  Matrix forces_;
  std::optional<FastElectrons<Scalar>> fast_;
  std::vector<std::unique_ptr<SlowElectrons<Scalar>>> slow_;
  std::vector<Scalar> work_;
};

/// The 2-norm.
template <class Scalar>
double norm_of(const std::vector<Scalar>& values) {
  double sum = 0;
  for (const Scalar value : values) {
    sum += std::real(value) * std::real(value) + std::imag(value) * std::imag(value);
  }
  return std::sqrt(sum);
}

}  // namespace wigner

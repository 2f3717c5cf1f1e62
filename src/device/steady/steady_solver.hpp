#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "device/stack/rounded_band.hpp"
#include "device/steady/resolution.hpp"
#include "device/steady/slope.hpp"
#include "parallel/communicator.hpp"
#include "tables/interpolation.hpp"

namespace wigner {

/// The electrostatic energy that an earlier solution had at its bias.
struct Bands {
  double bias = 0;
  std::vector<double> x;
  std::vector<double> electrostatic;

  Curve curve() const { return {x, electrostatic, Shape::smooth}; }
};

/// A device at one bias, whole on every rank.
struct DeviceState {
  Resolution resolution;
  Bands bands;
  Matrix w;  ///< one column for each x node
  bool converged = true;

  std::vector<double> density() const;
  /// j(x) in electrons per nm² and fs.
  std::vector<double> flux(const ElectronGas& gas) const;
  /// In A/cm²: the mean of j(x).
  double current(const ElectronGas& gas) const;
};

/// Solves a device's stationary equations on one grid. All calls are collective.
class SteadySolver {
 public:
  /// `before_solve` is called before each linear solve, and may throw on all ranks to give up.
  SteadySolver(
      const Device& device, const Resolution& resolution, const Communicator& communicator,
      std::function<void()> before_solve = [] {});

  /// A self-consistent device starts from `last` and so stays on its branch, if it can.
  DeviceState solve(double bias, const std::optional<Bands>& last = {});
  /// With the potential held: that of `bands` if the device is self-consistent.
  DeviceState solve_frozen(const Bands& bands);
  /// The current in A/cm² that the left contact alone drives through these bands.
  double one_way_current(const Bands& bands);

  /// The shape that collisions relax to: one column, or one for each x node.
  const Matrix& equilibrium();

 private:
  StationaryProblem ballistic(double bias) const;
  StationaryProblem with_collisions(double bias);
  DeviceState solve_linear(StationaryProblem problem, const Bands& bands) const;
  DeviceState solve_coupled(const StationaryProblem& problem, double bias,
                            const std::optional<Bands>& last) const;

  const Device& device_;
  Resolution resolution_;
  Communicator communicator_;
  std::function<void()> before_solve_;
  RoundedBand band_;
  std::optional<Matrix> equilibrium_;
  std::optional<Bands> equilibrium_bands_;  ///< if that shape is the ballistic state
};

}  // namespace wigner

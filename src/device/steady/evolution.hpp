#pragma once

#include <functional>
#include <memory>

#include "device/steady/steady_solver.hpp"
#include "stepping/solver.hpp"

namespace wigner {

/// The applied voltage over time.
struct Drive {
  std::function<double(double time)> bias;
  bool depends_on_time = false;

  static Drive constant(double bias) {
    return {[bias](double) { return bias; }};
  }
};

/// Gives the state at t = 0, the same on every rank. By then the device's SteadySolver must have
/// its equilibrium. It is asked only once a Solver is built. Collective.
using StateSource = std::function<const DeviceState&(const Communicator&)>;

struct Coupling;

/// A device as an initial-value problem for the general solver. It serves one Solver at a time.
class Evolution {
 public:
  Evolution(std::shared_ptr<const SteadySolver> grid, Drive drive, StateSource start);

  const Problem& problem() const { return problem_; }

  // These are of the step that the solver has reached, and collective.

  /// The current in the outer circuit, in A/cm².
  double current(Solver& solver) const;
  /// What the series resistance leaves of the bias.
  double device_bias(Solver& solver) const;
  /// With w summed over the channels. For a solver on one rank.
  DeviceState state(Solver& solver) const;

 private:
  std::shared_ptr<Coupling> coupling_;
  Problem problem_;
};

/// Throws InputError for PETSc options that the problem's Poisson solver would refuse. Collective.
void try_petsc_options(const Problem& problem, const Communicator& ranks);

/// A problem whose step 0 is this state, potential included. It serves to write snapshots.
Problem still_problem(const Device& device, const Resolution& resolution, const DeviceState& state);

}  // namespace wigner

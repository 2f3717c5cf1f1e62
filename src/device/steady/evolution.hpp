#pragma once

#include <functional>
#include <memory>

#include "device/steady/steady_solver.hpp"
#include "stepping/solver.hpp"

// A device as an initial-value problem for the general solver.
namespace wigner {

/// The applied voltage over time.
struct Drive {
  std::function<double(double time)> bias;
  bool depends_on_time = false;

  static Drive constant(double bias) {
    return {[bias](double) { return bias; }};
  }
};

/// Gives w with one column for each x node, or one for all. Collective.
using ColumnSource = std::function<Matrix(const Communicator&)>;

/// `equilibrium` is asked only in a device with collisions.
Problem device_problem(const Device& device, const Resolution& resolution, const Drive& drive,
                       const ColumnSource& initial, const ColumnSource& equilibrium);

/// Throws InputError for PETSc options that the problem's Poisson solver would refuse. Collective.
void try_petsc_options(const Problem& problem, const Communicator& ranks);

/// A problem whose step 0 is this state, potential included. It serves to write snapshots.
Problem still_problem(const Device& device, const DeviceState& state);

/// The current in the outer circuit in A/cm²: the mean of j(x), which in a self-consistent device
/// is weighted by 1/ε and joined by the charging of the domain's capacitance. Collective.
double terminal_current(const Device& device, const Drive& drive, Solver& solver);

}  // namespace wigner

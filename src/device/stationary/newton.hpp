#pragma once

#include <functional>
#include <vector>

#include "device/stationary/response.hpp"

namespace wigner {

/// What holds a device's right terminal: its potential is `potential` + `resistance` · j.
struct TerminalSource {
  double potential = 0;
  double resistance = 0;  ///< in V per electron/(nm² fs)
};

struct StationaryState {
  Matrix w;
  std::vector<double> potential;  ///< the electrostatic energy at the nodes
  std::vector<double> tangent;    ///< its derivative by the bias, if that was asked for
  double flux = 0;                ///< in electrons per nm² and fs
  /// What the equations still miss, as a flux: the noise in j.
  double residual = 0;
  /// By how much the last iteration moved the potential, in eV.
  double last_move = 0;
  int iterations = 0;
  bool converged = false;
};

/// How long work shows that it is alive.
struct SolveWatch {
  Poll poll = [] {};
  /// At the start, and after each of Newton's iterations.
  std::function<void(const StationaryState&)> report = [](const StationaryState&) {};
};

/// The stationary w in a given potential, with j to this relative precision if rounding allows.
StationaryState solve_frozen(const StationaryProblem& problem, std::vector<double> potential,
                             double precision, const SolveWatch& watch = {});

enum class Approach {
  near,     ///< Newton's method finds a solution near the guess, or soon gives up
  along,    ///< the same, and then the tangent of its branch
  in_time,  ///< implicit steps follow the device to the next branch, and give its tangent
};

/// The same in the potential that the charge and the source give. The work is bounded.
StationaryState solve_coupled(const StationaryProblem& problem, const TerminalSource& source,
                              std::vector<double> guess, Approach search, double precision,
                              const SolveWatch& watch = {});

}  // namespace wigner

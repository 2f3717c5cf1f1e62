#pragma once

#include <string>
#include <utility>
#include <vector>

#include "simulation/reporter.hpp"
#include "stepping/solver.hpp"

namespace wigner {

struct ErrorEstimate {
  double tolerance = 0;
  double error = 0;        ///< of w and of the density, as a share of their peaks
  std::string limited_by;  ///< a key of the deck
  std::vector<std::pair<std::string, double>> observables;  ///< the error of each, in its own unit
};

/// Follows a run to state its error. Its calls are collective.
class ErrorGauge {
 public:
  virtual ~ErrorGauge() = default;

  /// At every step.
  virtual void observe(Solver& solver) = 0;
  /// Tells the reporter too. `observables` are the names of the run's.
  virtual ErrorEstimate conclude(Solver& solver, const std::vector<std::string>& observables,
                                 Reporter& reporter) = 0;
};

}  // namespace wigner

#pragma once

#include "io/checkpoint.hpp"
#include "simulation/reporter.hpp"
#include "simulation/resolution.hpp"

namespace wigner {

/// On a ring, the rows of a wave e^(iqx) drift out of phase, and on a grid of velocities they all
/// meet again at t = 2π/(q Δv). Calls are collective.
class Recurrence {
 public:
  explicit Recurrence(const Notes& notes);
  Notes notes() const;

  /// At step 0: finds the wave that returns first.
  void foresee(Solver& solver);
  /// Half way there the wave lies at the largest η, and shows whether it has been damped.
  bool is_due(Index step) const { return step == half_way_; }
  /// Warns if it returns within the run.
  void check(const Solver& solver, const Symptoms& symptoms, Reporter& reporter);

 private:
  double time_ = 0;       ///< zero if nothing returns
  double amplitude_ = 0;  ///< as a share of the peak density
  int axis_ = 0;
  double survival_ = 0;  ///< the share of the wave that will come back
  Index half_way_ = -1;
};

}  // namespace wigner

#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "parallel/layout.hpp"
#include "physics/model/model.hpp"
#include "stepping/method.hpp"

namespace wigner {

class Stepper;
struct StepperParts;

/// For a problem whose one axis stands in for x: the x of its nodes, and the axis's length per
/// length of x there. Snapshots show that x, and densities per x.
struct Stretching {
  std::vector<double> positions;
  std::vector<double> factors;
};

/// An initial-value problem and the way to solve it. It holds no field, so it is cheap to copy.
struct Problem : Model {
  std::vector<std::string> petsc_options;

  /// Empty unless the grid's x is not the true one.
  Stretching stretching;
  /// Wraps the scheme's step in one that also advances what lies outside w, such as a circuit.
  std::function<std::unique_ptr<Stepper>(const StepperParts&, std::unique_ptr<Stepper>)>
      extend_step;

  Method method;
  Layout layout;
  double step = 0;
  Index steps = 0;
  bool allow_unstable = false;
  bool looks_at_w_on_the_way = true;  ///< or only at its moments, until the last step
  int observed_fields = 0;            ///< that the observables keep, as tables of formulas
  double tolerance = 0;  ///< the error that was asked for, as a share of the peaks, if any was

  /// Of the outer kicks of a splitting. Zero for a scheme that takes rates.
  double kick_duration() const;
  double time_at(Index step_number) const { return static_cast<double>(step_number) * step; }
};

}  // namespace wigner

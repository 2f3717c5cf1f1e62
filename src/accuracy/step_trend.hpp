#pragma once

#include <optional>

#include "accuracy/pilot.hpp"
#include "accuracy/record.hpp"

namespace wigner {

/// How the error falls with the step, by Richardson's rule from a pilot.
class StepTrend {
 public:
  /// An earlier trend tells the order that the scheme really has, if that is less than its own.
  StepTrend(const PilotProblems& runs, const Findings& findings, double noise,
            const std::optional<StepTrend>& earlier);

  /// Of the pilot's fine run.
  double error() const { return error_; }
  double steps_for(double error) const;
  /// Raises the plan's detail along x by a factor of `most` at most, if the pilot has halved it.
  void refine_x(Plan& plan, double error, double most) const;
  /// All but the grid's error.
  Forecast forecast(const Problem& problem) const;

 private:
  double lowest_order() const;

  Problem piloted_;
  std::optional<int> order_in_x_;
  double ratio_;
  double order_;
  double error_;
  std::vector<Findings::Observable> observables_;
};

}  // namespace wigner

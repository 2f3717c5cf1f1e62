#pragma once

#include "accuracy/request.hpp"

namespace wigner {

/// How a potential changes in time. Two pilots agree on a pulse that falls between their steps, or
/// on a drive that keeps time with them, so it is looked at far more often than they would.
class Drive {
 public:
  static constexpr Index looks = 3072;

  /// Over the plan's domain, as a state of these widths feels it.
  Drive(const Request& request, const Plan& plan, const Point& widths);

  /// With fewer, the error need not fall as the steps get shorter.
  double least_steps() const { return least_steps_; }
  /// The phase that so many steps may miss unnoticed.
  double hidden_error(Index steps) const;
  /// When the forces differ most from the first ones.
  double strongest_time() const { return strongest_time_; }

 private:
  double least_steps_ = 1;
  double error_ = 0;  ///< at those
  double order_ = 1;
  double strongest_time_ = 0;
};

}  // namespace wigner

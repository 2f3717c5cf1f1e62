#pragma once

#include <string>
#include <vector>

#include "parallel/layout.hpp"
#include "physics/model/model.hpp"
#include "stepping/method.hpp"

namespace wigner {

/// An initial-value problem and the way to solve it. It holds no field, so it is cheap to copy.
struct Problem : Model {
  std::vector<std::string> petsc_options;

  Method method;
  Layout layout;
  double step = 0;
  Index steps = 0;
  bool allow_unstable = false;

  /// Of the outer kicks of a splitting. Zero for a scheme that takes rates.
  double kick_duration() const;
  double time_at(Index step_number) const { return static_cast<double>(step_number) * step; }
};

}  // namespace wigner

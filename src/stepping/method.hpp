#pragma once

#include "core/fft_plan.hpp"
#include "core/precision.hpp"

namespace wigner {

struct SchemeKind;

/// In the order of the list in schemes.cpp.
enum class Scheme { adams, adams_pc, strang, split4 };

/// How an Adams scheme takes the steps for which it has too little history.
enum class Startup {
  runge_kutta,         ///< Lawson's, which keeps every order
  predictor_corrector  ///< the paper's Euler and trapezoid substeps, which keep orders up to 3
};

struct Method {
  static constexpr int max_order = 5;

  Scheme scheme = Scheme::adams;
  int order = 3;  ///< of the Adams schemes
  Startup startup = Startup::runge_kutta;
  int startup_substeps = 4;
  Planning planning = Planning::estimate;
  Precision precision = Precision::full;

  const SchemeKind& kind() const;
  /// Whether a step can be too long to be stable.
  bool has_step_limit() const;
};

}  // namespace wigner

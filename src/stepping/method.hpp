#pragma once

#include "core/fft_plan.hpp"

namespace wigner {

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

  bool is_adams() const { return scheme == Scheme::adams || scheme == Scheme::adams_pc; }
};

}  // namespace wigner

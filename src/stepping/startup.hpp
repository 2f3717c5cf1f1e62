#pragma once

#include "stepping/stepper.hpp"

namespace wigner {

/// One step of w from `time` by a method that needs no history, accurate enough to keep the order
/// of the Adams scheme. `rate` is G(w), and `stage` is scratch space.
void take_startup_step(const StepperParts& parts, double time, Field& w, const Field& rate,
                       Field& stage);

/// Fields that such a step allocates for itself.
int startup_fields(const Method& method);

}  // namespace wigner

#include "stepping/startup.hpp"

namespace wigner {
namespace {

/// Heun's third-order method along the characteristics. Its few steps err by O(h⁴) in all, and it
/// needs no field beyond those of the Adams scheme.
void lawson3(const StepperParts& parts, double t, Field& w, const Field& rate, Field& stage) {
  const double h = parts.problem.step;
  parts.transport.combine(stage, {{1, &w, h / 3}, {h / 3, &rate, h / 3}});
  parts.interaction.rate(stage, t + h / 3, stage, nullptr);
  parts.transport.combine(stage, {{1, &w, 2 * h / 3}, {2 * h / 3, &stage, h / 3}});
  parts.interaction.rate(stage, t + 2 * h / 3, stage, nullptr);
  parts.transport.combine(w, {{1, &w, h}, {h / 4, &rate, h}, {3 * h / 4, &stage, h / 3}});
}

/// The classical fourth-order method along the characteristics.
void lawson4(const StepperParts& parts, double t, Field& w, const Field& rate, Field& stage) {
  const double h = parts.problem.step;
  Field sum = parts.sweep.domain().make_field();
  parts.transport.combine(stage, {{1, &w, h / 2}, {h / 2, &rate, h / 2}});
  parts.interaction.rate(stage, t + h / 2, stage, nullptr);
  parts.transport.combine(sum, {{1, &w, h}, {h / 6, &rate, h}, {h / 3, &stage, h / 2}});
  parts.transport.combine(stage, {{1, &w, h / 2}, {h / 2, &stage, 0}});
  parts.interaction.rate(stage, t + h / 2, stage, nullptr);
  parts.transport.combine(sum, {{1, &sum, 0}, {h / 3, &stage, h / 2}});
  parts.transport.combine(stage, {{1, &w, h}, {h, &stage, h / 2}});
  parts.interaction.rate(stage, t + h, stage, nullptr);
  parts.transport.combine(w, {{1, &sum, 0}, {h / 6, &stage, 0}});
}

/// Substeps that predict P = T[w + hG] and correct to T[w + hG/2] + hG(P)/2 = (T[w] + P + hG(P))/2.
void euler_and_trapezoid(const StepperParts& parts, double t, Field& w, const Field& rate,
                         Field& stage) {
  const int substeps = parts.problem.method.startup_substeps;
  const double h = parts.problem.step / substeps;
  for (int i = 0; i < substeps; ++i) {
    if (i > 0) parts.interaction.rate(w, t + i * h, stage, nullptr);
    parts.transport.combine(stage, {{1, &w, h}, {h, i > 0 ? &stage : &rate, h}});
    parts.transport.combine(w, {{0.5, &w, h}, {0.5, &stage, 0}});
    parts.interaction.rate(stage, t + (i + 1) * h, stage, nullptr);
    parts.transport.combine(w, {{1, &w, 0}, {h / 2, &stage, 0}});
  }
}

bool needs_fourth_order(const Method& method) { return method.order > 4; }

}  // namespace

void take_startup_step(const StepperParts& parts, double time, Field& w, const Field& rate,
                       Field& stage) {
  if (parts.problem.method.startup == Startup::predictor_corrector) {
    euler_and_trapezoid(parts, time, w, rate, stage);
  } else if (needs_fourth_order(parts.problem.method)) {
    lawson4(parts, time, w, rate, stage);
  } else {
    lawson3(parts, time, w, rate, stage);
  }
}

int startup_fields(const Method& method) { return needs_fourth_order(method) ? 1 : 0; }

}  // namespace wigner

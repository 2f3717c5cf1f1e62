#include "accuracy/step_trend.hpp"

#include <algorithm>
#include <cmath>

#include "stepping/schemes.hpp"

namespace wigner {

StepTrend::StepTrend(const PilotProblems& runs, const Findings& findings, double noise,
                     const std::optional<StepTrend>& earlier)
    : piloted_(runs.fine),
      refines_x_(runs.order_in_x.has_value()),
      ratio_(static_cast<double>(runs.fine.steps) / static_cast<double>(runs.coarse.steps)),
      order_(std::min(piloted_.method.kind().order(piloted_.method), runs.order_in_x.value_or(8))),
      error_(findings.gap / (std::pow(ratio_, order_) - 1)),
      observables_(findings.observables) {
  if (!earlier || earlier->piloted_.method.scheme != piloted_.method.scheme ||
      findings.gap < 3 * noise)
    return;
  const double gain =
      static_cast<double>(piloted_.steps) / static_cast<double>(earlier->piloted_.steps);
  if (gain < 1.3) return;
  const double earlier_gap = earlier->error_ * (std::pow(ratio_, earlier->order_) - 1);
  order_ = std::clamp(std::log(earlier_gap / findings.gap) / std::log(gain),
                      std::min(order_, std::clamp(order_ / 2, 1.0, 1.5)), order_);
  error_ = findings.gap / (std::pow(ratio_, order_) - 1);
}

double StepTrend::steps_for(double error) const {
  // A step much longer than the one whose tails were watched may meet a resonance.
  return static_cast<double>(piloted_.steps) * std::max(std::pow(error_ / error, 1 / order_), 0.85);
}

void StepTrend::refine_x(Plan& plan, double error) const {
  for (int axis = 0; refines_x_ && axis < piloted_.grid.dimension(); ++axis) {
    double& detail = plan.reach[{axis, Side::detail}];
    detail = std::max(detail, piloted_.grid.x[axis].max_frequency() * steps_for(error) /
                                  static_cast<double>(piloted_.steps));
  }
}

Forecast StepTrend::forecast(const Problem& problem) const {
  double longer = problem.step / piloted_.step;
  for (int axis = 0; refines_x_ && axis < problem.grid.dimension(); ++axis) {
    longer = std::max(longer, problem.grid.x[axis].spacing() / piloted_.grid.x[axis].spacing());
  }
  Forecast forecast{error_ * std::pow(longer, order_)};
  for (const Findings::Observable& found : observables_) {
    const double order = found.is_first_order ? 1 : order_;
    forecast.observables.push_back(
        {found.gap / (std::pow(ratio_, order) - 1) * std::pow(longer, order), found.size});
  }
  return forecast;
}

}  // namespace wigner

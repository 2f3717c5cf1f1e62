#include "accuracy/step_trend.hpp"

#include <algorithm>
#include <cmath>

#include "stepping/schemes.hpp"

namespace wigner {

StepTrend::StepTrend(const PilotProblems& runs, const Findings& findings, double noise,
                     const std::optional<StepTrend>& earlier)
    : piloted_(runs.fine),
      order_in_x_(runs.order_in_x),
      ratio_(static_cast<double>(runs.fine.steps) / static_cast<double>(runs.coarse.steps)),
      order_(std::min(piloted_.method.kind().order(piloted_.method), order_in_x_ ? 2 : 8)),
      error_(findings.gap / (std::pow(ratio_, lowest_order()) - 1)),
      observables_(findings.observables) {
  if (order_in_x_ || !earlier || earlier->piloted_.method.scheme != piloted_.method.scheme ||
      findings.gap < 3 * noise)
    return;
  const double gain =
      static_cast<double>(piloted_.steps) / static_cast<double>(earlier->piloted_.steps);
  if (gain < 1.3) return;
  const double earlier_gap = earlier->error_ * (std::pow(ratio_, earlier->order_) - 1);
  order_ = std::clamp(std::log(earlier_gap / findings.gap) / std::log(gain),
                      std::min(1.5, order_ / 2), order_);
  error_ = findings.gap / (std::pow(ratio_, order_) - 1);
}

double StepTrend::steps_for(double error) const {
  // A step much longer than the one whose tails were watched may meet a resonance.
  return static_cast<double>(piloted_.steps) * std::max(std::pow(error_ / error, 1 / order_), 0.85);
}

/// The step and the spacing each go as far as if the whole error were theirs.
void StepTrend::refine_x(Plan& plan, double error, double most) const {
  for (int axis = 0; order_in_x_ && axis < piloted_.grid.dimension(); ++axis) {
    const double factor = std::clamp(std::pow(error_ / error, 1.0 / *order_in_x_), 0.5, most);
    double& detail = plan.reach[{axis, Side::detail}];
    detail = std::max(detail, factor * piloted_.grid.x[axis].max_frequency());
  }
}

Forecast StepTrend::forecast(const Problem& problem) const {
  const double longer = problem.step / piloted_.step;
  double growth = std::pow(longer, order_);
  for (int axis = 0; order_in_x_ && axis < problem.grid.dimension(); ++axis) {
    const double wider = problem.grid.x[axis].spacing() / piloted_.grid.x[axis].spacing();
    growth = std::max(growth, std::pow(wider, *order_in_x_));
  }
  Forecast forecast{error_ * growth};
  for (const Findings::Observable& found : observables_) {
    const double error = found.is_first_order
                             ? found.gap / (ratio_ - 1) * std::max(longer, growth)
                             : found.gap / (std::pow(ratio_, lowest_order()) - 1) * growth;
    forecast.observables.push_back({error, found.size});
  }
  return forecast;
}

double StepTrend::lowest_order() const { return std::min<double>(order_, order_in_x_.value_or(8)); }

}  // namespace wigner

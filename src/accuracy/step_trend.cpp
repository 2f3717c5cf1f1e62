#include "accuracy/step_trend.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "stepping/stability.hpp"

namespace wigner {

bool has_sharp_parts(const Model& model) {
  return std::ranges::any_of(model.potentials,
                             [](const auto& part) { return part->is_band_limited(); });
}

Index fewest_steps(const Problem& problem) {
  constexpr double margin = 1.1;
  const double end = problem.time_at(problem.steps);
  double step = end;
  if (problem.method.has_step_limit())
    step = std::min(step, largest_stable_step(problem.method, estimate_stiffness(problem), end));
  const Point speeds = top_speeds(problem.grid.k, problem.transport.velocity);
  for (int axis = 0; axis < problem.grid.dimension(); ++axis) {
    if (problem.absorber.absorbs(axis))
      step = std::min(step, problem.absorber.widths[axis] / (2 * speeds[axis]));
  }
  for (int axis = 0; has_sharp_parts(problem) && axis < problem.grid.dimension(); ++axis) {
    // Kicks in time with a wave's phase feed it, and a sharp potential reaches every wave.
    const Axis& k = problem.grid.k[axis];
    Point fastest{};
    fastest[axis] = 1.5 * std::min(k.length(), problem.grid.x[axis].max_frequency());
    const Material& material = problem.material;
    const double energy = std::abs(material.kinetic_energy(fastest) - material.kinetic_energy({}));
    step = std::min(step, 2 * pi * material.units.hbar / energy);
  }
  return static_cast<Index>(std::ceil(margin * end / step));
}

PilotPair::PilotPair(const Request& request, const Plan& plan) {
  Choices choices = request.choices(plan);
  choices.push_back(fmt::format("time.step={}", request.end() / static_cast<double>(plan.steps)));
  const Problem planned = request.job(choices).problem;
  const bool halves_x = planned.poisson() != nullptr && !planned.grid.x.fully_periodic() &&
                        !request.gives("initial.file");
  const Index parts = halves_x ? 2 : 3;
  const Index meetings =
      std::max({Index{2}, ceil_div(plan.steps, parts), ceil_div(fewest_steps(planned), parts - 1)});
  const auto with = [&](Index steps, Index cells_per_pair) {
    Choices own = choices;
    own.push_back(fmt::format("time.step={}", request.end() / static_cast<double>(steps)));
    for (int axis = 0; halves_x && axis < request.dimension(); ++axis) {
      own.push_back(fmt::format("grid.{}.cells={}", space_names[axis],
                                cells_per_pair * ceil_div(planned.grid.x[axis].cells, 2)));
    }
    return request.job(own);
  };
  const std::array jobs{with(parts * meetings, 2), with((parts - 1) * meetings, 1)};
  fine = jobs[0].problem;
  coarse = jobs[1].problem;
  observables = {jobs[0].extra_observables, jobs[1].extra_observables};
}

StepTrend::StepTrend(const PilotPair& pair, const Findings& findings, double noise,
                     const std::optional<StepTrend>& earlier)
    : piloted_(pair.fine),
      refines_x_(pair.fine.grid.x != pair.coarse.grid.x),
      ratio_(static_cast<double>(pair.fine.steps) / static_cast<double>(pair.coarse.steps)),
      order_(std::min(piloted_.method.kind().order(piloted_.method), refines_x_ ? 2 : 8)),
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
                      std::min(1.5, order_ / 2), order_);
  error_ = findings.gap / (std::pow(ratio_, order_) - 1);
}

double StepTrend::steps_for(double error) const {
  // A step much longer than any that was tried may meet a resonance.
  return static_cast<double>(piloted_.steps) *
         std::max(std::pow(error_ / error, 1 / order_), 0.8 / ratio_);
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

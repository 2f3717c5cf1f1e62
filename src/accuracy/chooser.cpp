#include "accuracy/chooser.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <memory>
#include <utility>

#include "accuracy/first_estimate.hpp"
#include "accuracy/layer_pilot.hpp"
#include "accuracy/limits.hpp"
#include "accuracy/survey.hpp"

namespace wigner {
namespace {

// A grid's cost grows as a power of log(1/share), so shares are spaced by their logarithms.

/// What the first pilot aims at.
double first_share(double target) { return std::min(1e-2, std::pow(target, 0.4)); }
/// From this share a tail, or the step's error, is continued to the target.
double trusted_share(double target) { return std::pow(target, 0.65); }

constexpr double unlimited = 1e30;

std::string describe_grid(const Grid& grid) {
  std::string text;
  for (const Mesh* mesh : {&grid.x, &grid.k}) {
    for (const Axis& axis : mesh->axes())
      text += fmt::format("{}{}", text.empty() ? "" : " x ", axis.nodes());
  }
  return text;
}

}  // namespace

Chooser::Chooser(const Request& request, bool runs_here, Reporter& reporter,
                 std::function<void()> poll)
    : request_(request),
      runs_here_(runs_here),
      reporter_(reporter),
      poll_(std::move(poll)),
      budget_(request.tolerance()) {
  for (const AxisSide at : sides_of(request.dimension())) least_[at] = -HUGE_VAL;
}

/// Refuses what is plainly out of reach before any pilot.
Plan Chooser::first_plan(double share) {
  const PerSide<Tail> initial = survey_initial_state(request_, first_share(budget_.side) / 3);
  const auto plan_at = [&](double level) {
    Plan plan = first_estimate(request_, initial, level);
    plan.steps = request_.whole_steps(static_cast<double>(std::max<Index>(plan.steps, 6)));
    return plan;
  };
  const PlanFor plan_for = [&](double tolerance) { return plan_at(ErrorBudget(tolerance).side); };
  // The estimate may be too large by a third on each axis.
  const double generous = std::pow(request_.tolerance(), 0.75);
  if (runs_here_ && !fits_in_memory(request_, plan_for(generous), 1))
    refuse_for_memory(request_, plan_for);
  Plan plan = plan_at(share);
  allow_for_jumps(request_, plan);
  return plan;
}

Choices Chooser::estimate() {
  Plan plan = first_plan(budget_.side);
  plan.steps = request_.whole_steps(
      std::max<double>(plan.steps, fewest_steps(request_.job(request_.choices(plan)).problem)));
  return request_.choices(plan);
}

Choices Chooser::choose() {
  Plan plan = first_plan(first_share(budget_.side));
  while (true) {
    const PilotPair pair(request_, plan);
    const Findings findings = fly(pair);
    plan.steps = pair.fine.steps;
    const std::optional<Plan> next = judge(pair, findings, plan);
    if (next && pilots_ < most_pilots - 1 && fits_in_memory(request_, *next, 2)) {
      plan = *next;
    } else if (findings.ending == Findings::Ending::whole) {
      if (pair.fine.absorber.any()) move_layers_out(pair.fine, plan);
      return finish({request_, pair.fine, findings.tails}, plan);
    } else {
      request_.deck()
          .section("accuracy")
          .fail("tolerance", fmt::format("after {} pilots, the last on {} nodes, {} by t = {:g}; "
                                         "shorten time.end, or give the "
                                         "grid and the step and remove the tolerance",
                                         pilots_, describe_grid(pair.fine.grid),
                                         findings.ending == Findings::Ending::step_too_long
                                             ? "no step converges"
                                             : "w still outgrows the grid",
                                         findings.time));
    }
  }
}

std::function<void(Index step)> Chooser::announce(const Problem& problem) {
  reporter_.say(fmt::format("pilot {} of at most {}: {} nodes, {} steps of {}", ++pilots_,
                            most_pilots, describe_grid(problem.grid), problem.steps,
                            problem.method.kind().name));
  constexpr double patience = 2;  // seconds, so that quick pilots fill no log
  reporter_.restart_progress();
  return [this, &problem, clock = std::make_shared<PhaseClock>()](Index step) {
    poll_();
    if (clock->elapsed() > patience)
      reporter_.show_progress(step, problem.steps, problem.time_at(step));
  };
}

Findings Chooser::fly(const PilotPair& pair) {
  const Problem& problem = pair.fine;
  Findings findings =
      fly_pilot(request_, problem, pair.coarse, pair.observables, announce(problem));
  const SideError worst = GridErrors(request_, problem, findings.tails).worst();
  reporter_.say(
      fmt::format("  by t = {:g}, {} errs by {:.1e}, and a longer step changes w by {:.1e}",
                  findings.time, worst.at.key(), worst.share, findings.gap));
  return findings;
}

std::optional<Plan> Chooser::judge(const PilotPair& pair, const Findings& findings, Plan plan) {
  const GridErrors errors(request_, pair.fine, findings.tails);
  // The sooner a pilot fails, the further off it was.
  const double shortfall = request_.end() / std::max(findings.time, request_.end() / 100);
  if (findings.ending == Findings::Ending::step_too_long) {
    plan.steps =
        std::llround(static_cast<double>(plan.steps) * std::clamp(std::sqrt(shortfall), 2.0, 4.0));
    return plan;
  }
  if (findings.ending == Findings::Ending::grid_too_small) {
    if (findings.gap > hopeless_share / 3) plan.steps *= 2;
    return errors.widened(plan, hopeless_share / 3, std::clamp(shortfall - 0.6, 0.5, 1.5));
  }

  const double reached = errors.worst_free().share;
  trend_ = StepTrend(pair, findings, errors.worst().share, trend_);
  const bool is_too_large =
      runs_here_ && !fits_in_memory(request_, final_plan(errors, plan, request_.tolerance()), 1);
  forecasts_too_large_ = is_too_large ? forecasts_too_large_ + 1 : 0;
  if (forecasts_too_large_ == 2) return std::nullopt;

  // Nothing is gained below the error of what the deck fixes.
  const double fixed = errors.worst().share > reached ? errors.worst().share : 0;
  const double trusted = std::max(trusted_share(budget_.side), fixed);
  const double trusted_step = std::max(trusted_share(budget_.step), fixed);
  const bool is_settled =
      !is_too_large && reached <= trusted && !errors.is_outgrown(std::max(budget_.side, fixed));
  // A step that the deck gives needs only to be judged, not chosen.
  const bool knows_step =
      trend_->error() <= trusted_step ||
      (request_.gives("time.step") &&
       trend_->forecast(request_.job(request_.choices(plan)).problem).step_error >=
           trend_->error());
  // No later pilot goes back to a side or a step that has failed, so they cannot go in circles.
  if (const AxisSide at = errors.worst_free().at; reached > trusted)
    least_[at] = findings.tails[at].edge() + findings.tails[at].span() / 10;
  const double aim = std::max(budget_.side, std::max(trusted / 4, std::pow(reached, 2.5)));
  Plan next = plan_for(errors, plan, aim, std::max(budget_.step, aim * trusted_step / trusted), 1);
  next.steps = std::max(next.steps, plan.steps);
  if (switch_to_adams(errors, next) || !is_settled || !knows_step) return next;
  return std::nullopt;
}

void Chooser::move_layers_out(Problem near, const Plan& plan) {
  const bool may_move = std::ranges::all_of(sides_of(request_.dimension()), [&](AxisSide at) {
    return !is_end_of_x(at.side) || !request_.has_layers(at.axis) || request_.is_free(at);
  });
  for (double last_gap = 0;;) {
    const Problem far = with_layers_further_out(request_, plan, near);
    if (!fits_in_memory(request_.ranks(), far, 2)) {
      if (last_gap == 0) layer_error_ = 1;
      return;
    }
    const double gap = gap_between_layers(request_.ranks(), near, far, announce(far));
    reporter_.say(fmt::format("  layers further out change the density by {:.1e}", gap));
    layer_error_ = gap;
    if (gap <= budget_.layers || !may_move) return;
    for (int axis = 0; axis < request_.dimension(); ++axis) {
      if (!request_.has_layers(axis)) continue;
      least_[{axis, Side::x_min}] = -far.grid.x[axis].min;
      least_[{axis, Side::x_max}] = far.grid.x[axis].max;
      least_[{axis, Side::coherence}] = far.grid.k[axis].max_frequency() / 2.001;
    }
    if (gap < last_gap) layer_error_ *= std::max(gap / last_gap, 0.25);
    if (layer_error_ <= budget_.layers || pilots_ >= most_pilots) return;
    last_gap = gap;
    near = far;
  }
}

Plan Chooser::plan_for(const GridErrors& errors, Plan plan, double side_error, double step_error,
                       double most_spans) const {
  plan.steps = static_cast<Index>(std::ceil(std::min(trend_->steps_for(step_error), 1e12)));
  plan = errors.resized(plan, side_error, most_spans);
  trend_->refine_x(plan, step_error);
  for (const AxisSide at : sides_of(request_.dimension()))
    plan.reach[at] = std::max(plan.reach[at], least_[at]);
  return plan;
}

Plan Chooser::final_plan(const GridErrors& errors, const Plan& plan, double tolerance) const {
  const ErrorBudget budget(tolerance);
  const double fixed = errors.worst().share > errors.worst_free().share ? errors.worst().share : 0;
  return plan_for(errors, plan, std::max(budget.side, fixed / 10),
                  std::max(budget.step, fixed / 10), unlimited);
}

/// Strang's steps are cheap and always stable, but many for a tight tolerance.
bool Chooser::switch_to_adams(const GridErrors& errors, Plan& plan) const {
  if (plan.scheme != "strang" || request_.gives("method.scheme") || request_.gives("time.step") ||
      forecasts_too_large_ > 0)
    return false;
  constexpr double cost_of_adams = 2.5;  // of a step, and of one more pilot
  Plan run = final_plan(errors, plan, request_.tolerance());
  const auto strang_steps = static_cast<double>(run.steps);
  run.scheme = "adams";
  const auto stable =
      static_cast<double>(fewest_steps(request_.job(request_.choices(run)).problem));
  // Where the second order errs by ε, the fourth errs by about ε².
  const double accurate = 2 * strang_steps * std::pow(budget_.step, 0.25);
  if (cost_of_adams * std::max(stable, accurate) > strang_steps) return false;
  plan.scheme = "adams";
  plan.steps = std::llround(accurate / 2);
  return true;
}

Choices Chooser::finish(const GridErrors& errors, const Plan& plan) {
  chosen_ = final_plan(errors, plan, request_.tolerance());
  if (runs_here_ && !fits_in_memory(request_, chosen_, 1))
    refuse_for_memory(request_,
                      [&](double tolerance) { return final_plan(errors, plan, tolerance); });
  allow_for_jumps(request_, chosen_);
  const Problem planned = request_.job(request_.choices(chosen_)).problem;
  chosen_.steps =
      request_.whole_steps(static_cast<double>(std::max(chosen_.steps, fewest_steps(planned))));
  const Choices choices = request_.choices(chosen_);
  Forecast forecast = trend_->forecast(request_.job(choices).problem);
  forecast.grid_error = budget_.side;
  forecast.layer_error = layer_error_;
  return with_record(request_, choices, forecast);
}

std::optional<Choices> Chooser::revise(const Problem& problem, const PerSide<Tail>& tails) {
  const GridErrors errors(request_, problem, tails);
  if (!trend_ || errors.worst_free().share < errors.worst().share ||
      errors.worst().share <= budget_.side ||
      !fits_in_memory(request_, final_plan(errors, chosen_, request_.tolerance()), 1))
    return std::nullopt;
  least_ = chosen_.reach;
  // The side at fault grows even if its tail is too flat to say how far.
  const AxisSide worst = errors.worst().at;
  least_[worst] = tails[worst].edge() + tails[worst].span() / 5;
  return finish(errors, chosen_);
}

}  // namespace wigner

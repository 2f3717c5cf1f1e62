#include "accuracy/chooser.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "accuracy/first_estimate.hpp"
#include "accuracy/limits.hpp"
#include "accuracy/survey.hpp"
#include "stepping/single_precision.hpp"
#include "stepping/stability.hpp"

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

/// Returns the fewest steps that follow it in time.
Index Chooser::survey_potential(const PerSide<Tail>& initial) {
  constexpr double share = 1e-2;
  Point widths{};
  for (int axis = 0; axis < request_.dimension(); ++axis) {
    for (const Side side : {Side::x_min, Side::x_max})
      widths[axis] += initial[{axis, side}].reach(0.1) / 2;
  }
  Plan plan = first_estimate(request_, initial, share, 1);
  const Drive& drive = drive_.emplace(request_, plan, widths);
  refuse_jumps_in_time(request_, drive, plan);
  const auto steps =
      static_cast<Index>(std::ceil(std::min(drive.least_steps(), most_steps_for_drive)));
  if (steps > 1) plan = first_estimate(request_, initial, share, steps);
  sidebands_.emplace(request_, plan, initial, drive.strongest_time());
  return steps;
}

/// Refuses what is plainly out of reach before any pilot.
Plan Chooser::first_plan(double share) {
  const PerSide<Tail> initial = survey_initial_state(request_, first_share(budget_.side) / 3);
  const Index least_steps = survey_potential(initial);
  const auto plan_at = [&](double level) {
    Plan plan = first_estimate(request_, initial, level, least_steps);
    sidebands_->make_room(plan, level);
    plan.steps = request_.whole_steps(
        static_cast<double>(std::max({plan.steps, plan.least_steps, Index{6}})));
    return plan;
  };
  const PlanFor plan_for = [&](double tolerance) { return plan_at(ErrorBudget(tolerance).side); };
  // The estimate may be too large by a third on each axis.
  const double generous = std::pow(request_.tolerance(), 0.75);
  if (runs_here_ && !fits_in_memory(request_, plan_for(generous), 1))
    refuse_for_memory(request_, plan_for);
  refuse_fronts(request_, plan_for);
  Plan plan = plan_at(share);
  allow_for_jumps(request_, plan);
  return plan;
}

Choices Chooser::estimate() {
  Plan plan = first_plan(budget_.side);
  plan.steps = request_.whole_steps(std::max<double>(
      plan.steps, fewest_steps(request_, request_.job(request_.choices(plan)).problem)));
  make_room_for_state(request_, plan);
  return request_.choices(plan);
}

Choices Chooser::choose() {
  Plan plan = first_plan(first_share(budget_.side));
  bool is_near_the_end = false;  // whether the last pilot was, so that this may be the last
  while (true) {
    make_room_for_state(request_, plan);
    const PilotProblems runs(request_, plan, is_near_the_end && may_try_layers(plan));
    const Findings findings = fly(runs);
    plan.steps = runs.fine.steps;
    peak_ = findings.peak;
    is_near_the_end = findings.time > 0.75 * request_.end();
    const std::optional<Plan> next = judge(runs, findings, plan);
    if (next && pilots_ < most_pilots && fits_in_memory(request_, *next, 2)) {
      plan = *next;
    } else if (findings.ending == Findings::Ending::whole) {
      return finish({request_, runs.fine, findings.tails}, plan);
    } else {
      request_.deck()
          .section("accuracy")
          .fail("tolerance", fmt::format("after {} pilots, the last on {} nodes, {} by t = {:g}; "
                                         "shorten time.end, or give the "
                                         "grid and the step and remove the tolerance",
                                         pilots_, describe_grid(runs.fine.grid),
                                         findings.ending == Findings::Ending::step_too_long
                                             ? "no step converges"
                                             : "w still outgrows the grid",
                                         findings.time));
    }
  }
}

Findings Chooser::fly(const PilotProblems& runs) {
  constexpr double patience = 2;  // seconds, so that quick pilots fill no log
  const Problem& problem = runs.fine;
  reporter_.say(fmt::format("pilot {} of at most {}: {} nodes, {} steps of {}", ++pilots_,
                            most_pilots, describe_grid(problem.grid), problem.steps,
                            problem.method.kind().name));
  reporter_.restart_progress();
  const PhaseClock clock;
  Findings findings = fly_pilot(request_, runs, [&](Index step) {
    poll_();
    if (clock.elapsed() > patience)
      reporter_.show_progress(step, problem.steps, problem.time_at(step));
  });
  const SideError worst = GridErrors(request_, problem, findings.tails).worst();
  reporter_.say(
      fmt::format("  by t = {:g}, {} errs by {:.1e}, and a longer step changes w by {:.1e}",
                  findings.time, worst.at.key(), worst.share, findings.gap));
  if (runs.far)
    reporter_.say(fmt::format("  layers further out change it by {:.1e}", findings.layer_gap));
  return findings;
}

std::optional<Plan> Chooser::judge(const PilotProblems& runs, const Findings& findings, Plan plan) {
  const GridErrors errors(request_, runs.fine, findings.tails);
  // The sooner a pilot fails, the further off it was.
  const double shortfall = request_.end() / std::max(findings.time, request_.end() / 100);
  if (findings.ending == Findings::Ending::step_too_long) {
    const double factor = std::clamp(std::sqrt(shortfall), 2.0, 4.0);
    plan.steps = std::llround(static_cast<double>(plan.steps) * factor);
    for (int axis = 0; runs.order_in_x && axis < request_.dimension(); ++axis)
      plan.reach[{axis, Side::detail}] *= 2;
    return plan;
  }
  if (findings.ending == Findings::Ending::grid_too_small) {
    if (findings.gap > hopeless_share / 3) plan.steps += plan.steps / 2;
    return errors.widened(plan, hopeless_share / 3, std::clamp(shortfall - 0.6, 0.5, 1.5));
  }

  const double reached = errors.worst_free().share;
  trend_ = StepTrend(runs, findings, errors.worst().share, trend_);
  const bool is_too_large =
      runs_here_ && !fits_in_memory(request_, final_plan(errors, plan, request_.tolerance()), 1);
  forecasts_too_large_ = is_too_large ? forecasts_too_large_ + 1 : 0;
  if (forecasts_too_large_ == 2) return std::nullopt;

  // Nothing is gained below the error of what the deck fixes.
  const double fixed = errors.worst().share > reached ? errors.worst().share : 0;
  const double trusted = std::max(trusted_share(budget_.side), fixed);
  const double trusted_step = std::max(trusted_share(budget_.step), fixed);
  const bool is_sound = !is_too_large && !errors.is_outgrown(std::max(budget_.side, fixed));
  // A step that the deck gives needs only to be judged, not chosen.
  const bool knows_step =
      trend_->error() <= trusted_step ||
      (request_.gives("time.step") &&
       trend_->forecast(request_.job(request_.choices(plan)).problem).step_error >=
           trend_->error());
  // No later pilot goes back to a side or a step that has failed, so they cannot go in circles.
  if (const AxisSide at = errors.worst_free().at; reached > trusted)
    least_[at] = findings.tails[at].edge() + findings.tails[at].span() / 10;
  if (runs.far) layer_error_ = findings.layer_gap;
  const bool doubts_grid = runs.far && doubt_grid_before_layers(findings, reached);
  const bool layers_will_do =
      runs.far ? !doubts_grid && judge_layers(runs, findings) : !may_try_layers(plan);
  // Beyond one dimension, rounding all the axes up is margin enough.
  const double margin = request_.dimension() == 1 ? 4 : 1;
  double aim = std::max({budget_.side, trusted / margin, std::pow(reached, 2.5)});
  if (doubts_grid) aim = std::clamp(findings.layer_gap / 4, budget_.side, aim);
  // Tails below a large gap may be the step's doing, so they are not followed far.
  const double spans = findings.gap > std::max(2 * reached, hopeless_share / 3) ? 0.2 : 1;
  Plan next =
      plan_for(errors, plan, aim, std::max(budget_.step, aim * trusted_step / trusted), spans);
  next.steps = std::max(next.steps, plan.steps);
  if (switch_to_adams(errors, next) || !knows_step || !layers_will_do) return next;
  if (is_sound && (reached <= trusted || is_not_worth_flying(errors, plan, next)))
    return std::nullopt;
  return next;
}

/// The run watches its own tails. So it takes the place of a pilot that would cost much of it, if
/// the tails have not far to be continued.
bool Chooser::is_not_worth_flying(const GridErrors& errors, const Plan& last,
                                  const Plan& next) const {
  const Plan run = final_plan(errors, last, request_.tolerance());
  const auto work = [&](const Plan& plan) {
    return cells_of(request_, plan) * static_cast<double>(plan.steps);
  };
  const double growth_per_axis =
      std::pow(cells_of(request_, run) / static_cast<double>(errors.grid().cells()),
               0.5 / request_.dimension());
  return errors.worst_free().share <= std::sqrt(budget_.side) && growth_per_axis < 1.7 &&
         work(next) > 0.2 * work(run);
}

bool Chooser::may_try_layers(const Plan& plan) const {
  return request_.physics().absorber.any() && fits_in_memory(request_, plan, 4);
}

/// What a coarse grid aliases reaches the layers too, and moving them out does not cure it.
bool Chooser::doubt_grid_before_layers(const Findings& findings, double grid_error) {
  const double gap = findings.layer_gap;
  return gap > budget_.layers && gap > grid_error / 2 && gap < 2 * grid_error &&
         !std::exchange(has_doubted_grid_, true);
}

bool Chooser::judge_layers(const PilotProblems& runs, const Findings& findings) {
  const bool may_move = std::ranges::all_of(sides_of(request_.dimension()), [&](AxisSide at) {
    return !is_end_of_x(at.side) || !request_.has_layers(at.axis) || request_.is_free(at);
  });
  if (findings.layer_gap <= budget_.layers || !may_move) return true;
  const Grid& far = runs.far->grid;
  for (int axis = 0; axis < request_.dimension(); ++axis) {
    if (!request_.has_layers(axis)) continue;
    least_[{axis, Side::x_min}] = -far.x[axis].min;
    least_[{axis, Side::x_max}] = far.x[axis].max;
    if (far.k[axis].cells > runs.fine.grid.k[axis].cells)
      least_[{axis, Side::coherence}] = far.k[axis].max_frequency() / 2.001;
  }
  return false;
}

Plan Chooser::plan_for(const GridErrors& errors, Plan plan, double side_error, double step_error,
                       double most_spans) const {
  plan.steps = static_cast<Index>(std::ceil(std::min(trend_->steps_for(step_error), 1e12)));
  plan = errors.resized(plan, side_error, most_spans);
  trend_->refine_x(plan, step_error, 1 + 2 * most_spans);
  for (const AxisSide at : sides_of(request_.dimension()))
    plan.reach[at] = std::max(plan.reach[at], least_[at]);
  sidebands_->make_room(plan, side_error);
  plan.steps = std::max(plan.steps, plan.least_steps);
  return plan;
}

Plan Chooser::final_plan(const GridErrors& errors, const Plan& plan, double tolerance) const {
  const ErrorBudget budget(tolerance);
  const double fixed = errors.worst().share > errors.worst_free().share ? errors.worst().share : 0;
  Plan run = plan_for(errors, plan, std::max(budget.side, fixed / 10),
                      std::max(budget.step, fixed / 10), unlimited);
  run.is_single = suits_single(cells_of(request_, run), run.steps, tolerance);
  return run;
}

/// A small run has nothing to gain, so it keeps doubles in its output.
bool Chooser::suits_single(double cells, Index steps, double tolerance) const {
  constexpr double most_sweeps_per_step = 2;
  const double sweeps = most_sweeps_per_step * static_cast<double>(steps);
  return cells > 1e6 && peak_ > 1e-10 && peak_ < 1e10 &&
         rounding_error(sweeps, Precision::single) < ErrorBudget(tolerance).floats;
}

/// Strang's steps are cheap and always stable, but many for a tight tolerance.
bool Chooser::switch_to_adams(const GridErrors& errors, Plan& plan) const {
  if (plan.scheme != "strang" || request_.gives("method.scheme") || request_.gives("time.step") ||
      forecasts_too_large_ > 0 || hidden_order_in_x(request_))
    return false;
  constexpr double cost_of_adams = 2.5;  // of a step, and of one more pilot
  Plan run = final_plan(errors, plan, request_.tolerance());
  const auto strang_steps = static_cast<double>(run.steps);
  run.scheme = "adams";
  const auto stable =
      static_cast<double>(fewest_steps(request_, request_.job(request_.choices(run)).problem));
  // Where the second order errs by ε, the fourth errs by about (25ε)². And what a kick takes
  // exactly costs Adams (ωΔt)⁴/3 for each radian by which the potential turns the core of w.
  const Problem core = request_.job(request_.choices(errors.resized(run, 0.3, 0))).problem;
  const double turn = estimate_stiffness(core).oscillation * request_.end() / 1.5;
  const double accurate = std::max(5 * strang_steps * std::pow(budget_.step, 0.25),
                                   turn * std::pow(turn / 3 / budget_.step, 0.25));
  if (cost_of_adams * std::max(stable, accurate) > strang_steps) return false;
  plan.scheme = "adams";
  plan.steps = std::llround(accurate / 3);
  return true;
}

void Chooser::add_unseen_errors(const Problem& problem, Forecast& forecast) const {
  const SideError aliased = sidebands_->worst_beyond(request_, problem.grid);
  // Layers that no pilot had room to try may err by anything.
  const std::array<std::pair<double, std::string>, 3> errors{
      {{layer_error_.value_or(problem.absorber.any() ? 1 : 0), "absorber.width"},
       {drive_->hidden_error(problem.steps), "time.step"},
       {aliased.share, aliased.at.key()}}};
  for (const auto& error : errors) forecast.unseen_error += error.first;
  if (forecast.unseen_error > 0) forecast.unseen_from = std::ranges::max(errors).second;
}

Choices Chooser::finish(const GridErrors& errors, const Plan& plan) {
  chosen_ = final_plan(errors, plan, request_.tolerance());
  if (runs_here_ && !fits_in_memory(request_, chosen_, 1))
    refuse_for_memory(request_,
                      [&](double tolerance) { return final_plan(errors, plan, tolerance); });
  allow_for_jumps(request_, chosen_);
  make_room_for_state(request_, chosen_);
  const Problem planned = request_.job(request_.choices(chosen_)).problem;
  chosen_.steps = request_.whole_steps(
      static_cast<double>(std::max(chosen_.steps, fewest_steps(request_, planned))));
  chosen_.is_single =
      suits_single(static_cast<double>(planned.grid.cells()), chosen_.steps, request_.tolerance());
  const Choices choices = request_.choices(chosen_);
  const Axis& k = planned.grid.k[0];
  if (request_.keeps_far_coherences() && k.max_frequency() > 3 * planned.grid.x[0].length())
    reporter_.say(
        "w is written, so it keeps its coherences with what has left; output.w = false would need "
        "fewer cells");
  const Problem problem = request_.job(choices).problem;
  Forecast forecast = trend_->forecast(problem);
  forecast.grid_error = budget_.side;
  add_unseen_errors(problem, forecast);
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
  // Long steps feed fast waves wherever the k range ends, and there is no third run.
  if (is_end_of_k(worst.side))
    chosen_.least_steps = std::max(chosen_.least_steps, chosen_.steps + chosen_.steps / 3);
  return finish(errors, chosen_);
}

}  // namespace wigner

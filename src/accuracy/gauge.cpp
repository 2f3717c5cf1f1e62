#include "accuracy/gauge.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <utility>

#include "accuracy/error_budget.hpp"
#include "accuracy/pilot.hpp"
#include "simulation/sharp_edges.hpp"
#include "simulation/watch.hpp"
#include "stepping/single_precision.hpp"

namespace wigner {

Gauge::Gauge(const Request& request, Forecast forecast, Remedy remedy)
    : request_(request), forecast_(std::move(forecast)), remedy_(std::move(remedy)) {}

void Gauge::observe(Solver& solver) {
  const Problem& problem = solver.problem();
  if (!watch_) {
    watch_.emplace(problem, solver.sweep());
    inspected_ = inspection_steps(problem.steps, std::clamp<Index>(problem.steps / 8, 3, 60));
    first_step_ = solver.step();
  }
  if (solver.step() != first_step_ && !std::ranges::binary_search(inspected_, solver.step()))
    return;
  const auto timing = solver.domain().clock.time(Phase::checks);
  watch_->inspect(solver.glimpse());
}

ErrorEstimate Gauge::conclude(Solver& solver, const std::vector<std::string>& observables,
                              Reporter& reporter) {
  const Problem& problem = solver.problem();
  const PerSide<Tail> tails = watch_.value().tails();
  const GridErrors errors(request_, problem, tails);
  const SideError worst = errors.worst();
  // A restart has not seen the earlier tails.
  double grid =
      ErrorBudget::grid_weight * std::max(worst.share, first_step_ > 0 ? forecast_.grid_error : 0);
  std::string limit = worst.at.key();
  if (const auto edge = find_sharp_edge(problem);
      edge && !errors.samples_a_jump(edge->axis) && edge->error > grid) {
    grid = edge->error;
    limit = AxisSide{edge->axis, Side::detail}.key();
  }
  // The watch sees every step, and a kick can carry w round k between two inspections.
  if (reporter.has_warned_of(wrap_topic) && grid < hopeless_share) {
    grid = hopeless_share;
    limit = AxisSide{worst.at.axis, Side::k_max}.key();
  }
  if (forecast_.unseen_error > grid) limit = forecast_.unseen_from;
  grid += forecast_.unseen_error;
  if (rounding_error(problem) > grid) limit = "method.precision";
  grid += rounding_error(problem);
  ErrorEstimate estimate{request_.tolerance(), forecast_.step_error + grid,
                         forecast_.step_error > grid ? "time.step" : limit};
  std::vector<std::string> listed;
  for (std::size_t i = 0; i < std::min(observables.size(), forecast_.observables.size()); ++i) {
    if (observables[i] == "time" || observables[i] == "step") continue;
    // A sum gathers the error of many cells, and weighs the far ones most.
    const auto& [step_error, size] = forecast_.observables[i];
    estimate.observables.emplace_back(observables[i], step_error + 2 * grid * size);
    listed.push_back(fmt::format("{} {:.0e}", observables[i], estimate.observables.back().second));
  }

  reporter.say(
      fmt::format("estimated error: {:.1e} of the peaks, for a tolerance of {:g}; {} limits it",
                  estimate.error, estimate.tolerance, estimate.limited_by));
  reporter.say(fmt::format("  of the observables: {}", fmt::join(listed, ", ")));
  if (problem.any_term(&EquationTerm::absorbs_far_coherences))
    reporter.say(
        "  it leaves out that w lacks the coherences which method.coherence_absorber takes");
  if (estimate.error <= estimate.tolerance) return estimate;
  const bool is_whole = first_step_ == 0 && solver.step() == problem.steps;
  if (is_whole && remedy_ && remedy_(problem, tails)) return estimate;
  reporter.warn(fmt::format(
      "the estimated error, {:.1e}, misses accuracy.tolerance = {:g}. It is limited by {}: {}",
      estimate.error, estimate.tolerance, estimate.limited_by,
      request_.gives(estimate.limited_by) ? "change that, or leave it out to have it chosen"
                                          : "run again, from the start, with a lower tolerance"));
  return estimate;
}

}  // namespace wigner

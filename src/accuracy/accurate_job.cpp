#include "accuracy/accurate_job.hpp"

#include <fmt/format.h>

#include <cmath>
#include <utility>

#include "accuracy/gauge.hpp"

namespace wigner {

AccurateJob::AccurateJob(const Deck& deck, Amendment amend, RunOptions options, bool runs_here,
                         const PhaseClock& clock)
    : request_(deck, std::move(amend)),
      options_(std::move(options)),
      clock_(clock),
      reporter_(request_.ranks(), options_.quiet),
      chooser_(request_, runs_here, reporter_, [this] {
        const StopReason reason = control_ ? control_->decide().stop : StopReason::none;
        if (reason == StopReason::none) return;
        throw RunError(fmt::format(
            "stopped by {} during the pilots; nothing was written. `wigner choose` runs them alone",
            name_of(reason)));
      }) {}

std::optional<Job> AccurateJob::recorded_job() {
  const bool is_restart = options_.mode == OutputFolder::Mode::restart;
  Choices choices;
  if (is_restart) {
    const std::filesystem::path earlier = options_.folder / "deck.toml";
    if (!request_.ranks().any(request_.ranks().is_root() && std::filesystem::exists(earlier))) {
      throw InputError(
          fmt::format("--restart: there is no {}, which holds the grid that was chosen; give "
                      "--output the run's folder",
                      earlier.string()));
    }
    choices = choices_in(earlier, request_);
  } else if (!request_.leaves_nothing_out()) {
    return std::nullopt;
  }
  Job job = request_.job(choices);
  if (const auto forecast = recorded_forecast(job, is_restart)) return with_gauge(job, *forecast);
  // A restart with no record of its own has changed its deck, which it is about to be told.
  return is_restart ? std::optional(job) : std::nullopt;
}

Job AccurateJob::with_gauge(Job job, const Forecast& forecast) {
  job.gauge = std::make_shared<Gauge>(request_, forecast,
                                      [this](const Problem& problem, const PerSide<Tail>& tails) {
                                        if (std::exchange(may_revise_, false))
                                          revised_ = chooser_.revise(problem, tails);
                                        return revised_.has_value();
                                      });
  return job;
}

Job AccurateJob::job_with_record(const Choices& choices) {
  const Job job = request_.job(choices);
  return with_gauge(job, recorded_forecast(job, false).value());
}

Job AccurateJob::job() {
  if (const std::optional<Job> recorded = recorded_job()) return *recorded;
  if (!options_.folder.empty()) {
    // A folder that cannot take the results is refused before the pilots.
    const OutputFolder folder(options_.folder, options_.mode, request_.ranks(),
                              {.inputs = request_.deck().input_files(),
                               .tables = {"observables.csv"},
                               .writes = [](const std::filesystem::path&) { return false; }});
  }
  RunOptions of_pilots = options_;
  of_pilots.max_steps.reset();
  control_.emplace(request_.ranks(), clock_, of_pilots, HUGE_VAL);
  const Choices choices = chooser_.choose();
  control_.reset();
  may_revise_ = true;
  return job_with_record(choices);
}

Job AccurateJob::estimated_job() {
  if (const std::optional<Job> recorded = recorded_job()) return *recorded;
  if (request_.leaves_nothing_out()) return request_.job({});
  Job job = request_.job(chooser_.estimate());
  job.warnings = job.deck.unused_keys();  // the others are about a step that no pilot has tried
  reporter_.say(
      fmt::format("A first estimate for a tolerance of {:g}, from the initial state and classical "
                  "trajectories. The run's "
                  "pilots will settle the grid and the step; `wigner choose` runs them alone.",
                  request_.tolerance()));
  return job;
}

std::optional<Job> AccurateJob::second_try() {
  if (!revised_) return std::nullopt;
  reporter_.say("the run has shown what the pilots could not; running again on a larger grid");
  return job_with_record(*std::exchange(revised_, std::nullopt));
}

}  // namespace wigner

#include "simulation/monitor.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "simulation/initial_checks.hpp"
#include "stepping/stability.hpp"

namespace wigner {
namespace {

constexpr Index steps_between_settling = 64;
constexpr std::size_t step_column = 1;

Notes notes_of_restart(const Solver& solver, const std::optional<std::filesystem::path>& folder) {
  if (!folder || solver.step() == 0) return {};
  return read_checkpoint_notes(*folder, solver.step(), solver.domain().communicator);
}

}  // namespace

Monitor::Monitor(const Job& job, Solver& solver, const std::optional<std::filesystem::path>& folder,
                 Reporter& reporter)
    : job_(job),
      solver_(solver),
      reporter_(reporter),
      observables_(solver, job.extra_observables),
      watch_(solver, reporter, notes_of_restart(solver, folder)) {
  if (!folder) return;
  const Communicator& ranks = solver.domain().communicator;
  file_ = std::make_unique<CsvFile>(*folder / "observables.csv", observables_.names(), ranks,
                                    step_column, static_cast<double>(solver.step()));
  if (solver.step() > 0 && ranks.is_root() && file_->kept_rows() == 0) {
    reporter.warn("observables.csv has lost its earlier rows; it starts again at this step");
  }
}

void Monitor::flush_to_disk() {
  if (file_) file_->flush_to_disk();
}

std::optional<ErrorEstimate> Monitor::estimate_error() {
  if (!job_.gauge) return std::nullopt;
  return job_.gauge->conclude(solver_, observables_.names(), reporter_);
}

double Monitor::latest(const std::string& name) const {
  const std::vector<std::string>& names = observables_.names();
  const auto found = std::find(names.begin(), names.end(), name);
  if (found == names.end()) {
    throw InputError(
        fmt::format("there is no observable {}; choose {}", name, fmt::join(names, ", ")));
  }
  return latest_[found - names.begin()];
}

bool Monitor::has_row(Index step) const {
  const Schedule& schedule = job_.output.observables;
  return !schedule.every || schedule.is_due(step, job_.problem.step) || step == job_.problem.steps;
}

void Monitor::observe(bool advances_next) {
  const Index step = solver_.step();
  const Index steps = job_.problem.steps;
  if (job_.gauge) job_.gauge->observe(solver_);
  // Not a round share, or a run of whole periods would be seen at one phase only.
  const Index check_interval = std::clamp<Index>(steps * 5 / 53, 40, 997);
  const bool check_is_due = job_.checks_resolution && (step % check_interval == 0 ||
                                                       step == steps || watch_.wants_inspection());
  if (advances_next && !check_is_due && !job_.extra_observables.measure) solver_.let_go();
  if (job_.checks_resolution) observables_.follow();
  if (has_row(step)) observables_.measure();
  if (check_is_due || step % steps_between_settling == 0) settle();
  if (check_is_due && step == 0) check_initial_state(solver_, reporter_);
  if (check_is_due) watch_.inspect();
}

void Monitor::judge(const Observation& observation) {
  const double time = job_.problem.time_at(observation.step);
  if (!std::isfinite(observation.square)) {
    throw RunError(fmt::format(
        "w has overflowed or holds a NaN at step {} (t = {:g}); try a smaller time.step{}",
        observation.step, time,
        job_.problem.method.precision == Precision::single ? ", or method.precision = \"double\""
                                                           : ""));
  }
  if (!first_) first_ = observation;
  const bool is_bounded = watch_.laws().bounds_square && !job_.problem.allow_unstable;
  if (is_bounded && observation.square > 2 * first_->square) {
    throw RunError(
        fmt::format("the run is unstable: the integral of w squared, which cannot grow, has "
                    "doubled by t = {:g}; use a smaller time.step or another method.order",
                    time));
  }
  if (job_.checks_resolution) watch_.judge(observation);
}

void Monitor::settle() {
  observables_.measure();
  if (observables_.pending() == 0) return;
  const auto timing = solver_.domain().clock.time(Phase::observables);
  std::vector<std::vector<double>> rows;
  try {
    for (Observation& observation : observables_.collect()) {
      judge(observation);
      latest_ = std::move(observation.values);
      if (has_row(observation.step)) rows.push_back(latest_);
    }
  } catch (const RunError&) {
    if (file_) file_->append(rows);  // they show how the failure came about
    throw;
  }
  if (file_) file_->append(rows);
  watch_.report();
  const Problem& problem = job_.problem;
  if (problem.allow_unstable || !problem.method.has_step_limit()) return;
  if (const auto fault = instability(problem, solver_.stiffness())) {
    throw RunError(fmt::format("time.step: by t = {:g} the potential has grown, and {}",
                               solver_.time(), *fault));
  }
}

}  // namespace wigner

#include "simulation/monitor.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "simulation/resolution.hpp"
#include "stepping/stability.hpp"

namespace wigner {
namespace {

constexpr Index steps_between_settling = 64;
constexpr std::size_t step_column = 1;

/// Θ and free flight conserve ∫w², and absorbers lower it.
bool norm_cannot_grow(const Problem& problem) {
  const auto& boundaries = problem.transport.boundaries;
  return !problem.collisions &&
         std::count(boundaries.begin(), boundaries.end(), Boundary::inflow) == 0;
}

}  // namespace

Monitor::Monitor(const Job& job, Solver& solver, const std::optional<std::filesystem::path>& folder,
                 Reporter& reporter)
    : job_(job),
      solver_(solver),
      reporter_(reporter),
      observables_(solver, job.extra_observables),

      norm_is_bounded_(norm_cannot_grow(job.problem) && !job.problem.allow_unstable) {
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

void Monitor::observe() {
  const Index step = solver_.step();
  const Index steps = job_.problem.steps;
  if (has_row(step)) observables_.measure();
  const Index check_interval = std::clamp<Index>(steps / 10, 40, 1000);
  const bool check_is_due = job_.checks_resolution && (step % check_interval == 0 || step == steps);
  if (check_is_due || step % steps_between_settling == 0) settle();
  if (check_is_due) check_resolution(solver_, reporter_);
}

void Monitor::judge(const Observation& observation) {
  const double time = job_.problem.time_at(observation.step);
  if (!std::isfinite(observation.square)) {
    throw RunError(fmt::format(
        "w has overflowed or holds a NaN at step {} (t = {:g}); try a smaller time.step",
        observation.step, time));
  }
  if (!first_square_) first_square_ = observation.square;
  if (norm_is_bounded_ && observation.square > 2 * *first_square_) {
    throw RunError(
        fmt::format("the run is unstable: the integral of w squared, which cannot grow, has "
                    "doubled by t = {:g}; "
                    "use a smaller time.step or another method.order",
                    time));
  }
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
  const Problem& problem = job_.problem;
  if (problem.allow_unstable || !problem.method.is_adams()) return;
  if (const auto fault = instability(problem, solver_.stiffness())) {
    throw RunError(fmt::format("time.step: by t = {:g} the potential has grown, and {}",
                               solver_.time(), *fault));
  }
}

}  // namespace wigner

#include "simulation/run.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "io/checkpoint.hpp"
#include "io/snapshot.hpp"
#include "io/xdmf.hpp"
#include "simulation/layout_choice.hpp"
#include "simulation/monitor.hpp"
#include "simulation/output_plan.hpp"
#include "simulation/preflight.hpp"
#include "simulation/restart_checks.hpp"
#include "simulation/start.hpp"
#include "simulation/stop_control.hpp"

namespace wigner {
namespace {

constexpr Index steps_before_advice = 8;

/// The loop around the solver, which decides on output and on stopping.
class MainLoop {
 public:
  MainLoop(const Job& job, const RunOptions& options, const OutputFolder& folder, Solver& solver,
           Reporter& reporter)
      : job_(job),
        folder_(folder),
        solver_(solver),
        reporter_(reporter),
        provenance_{job.deck.resolved_text(), job.output.density_per_volume, {}},
        monitor_(job, solver, folder.path(), reporter),
        control_(solver.domain().communicator, solver.domain().clock, options,
                 job.output.checkpoint_wall_seconds),
        saved_step_(options.mode == OutputFolder::Mode::restart ? solver.step() : -1) {}

  StopReason run() {
    const Problem& problem = job_.problem;
    const Index advice_step = std::min(solver_.step() + steps_before_advice, problem.steps);
    while (true) {
      const Index step = solver_.step();
      const bool is_last = step == problem.steps;
      const Decision decision = control_.decide();
      const bool stops = !is_last && decision.stop != StopReason::none;
      const bool saves = stops || decision.checkpoint ||
                         (is_last && job_.output.checkpoint_at_end) ||
                         job_.output.checkpoints.is_due(step, problem.step);
      const bool writes = std::ranges::any_of(job_.output.series,
                                              [&](const Series& series) { return is_due(series); });
      monitor_.observe(!saves && !writes);
      if (decision.flush) monitor_.settle();
      if (step == advice_step) {
        advise_on_layout(problem, solver_.domain().communicator, solver_.domain().clock, reporter_);
      }
      reporter_.show_progress(step, problem.steps, solver_.time());
      // The last snapshot may take the state's own memory, once the checkpoint has that.
      if (saves && is_last) save_checkpoint();
      if (is_last) solver_.let_go();
      write_series();
      if (saves) save_checkpoint();
      if (is_last) return StopReason::none;
      if (stops) return decision.stop;
      solver_.advance();
    }
  }

  std::optional<ErrorEstimate> estimate_error() { return monitor_.estimate_error(); }

 private:
  bool is_due(const Series& series) const {
    return solver_.step() == job_.problem.steps ||
           series.schedule.is_due(solver_.step(), job_.problem.step);
  }

  void write_series() {
    for (const Series& series : job_.output.series) {
      if (!is_due(series)) continue;
      monitor_.settle();
      write_snapshot(solver_, series, provenance_, folder_.path());
      write_xdmf(solver_.domain(), series, job_.problem.step, folder_);
    }
  }

  void save_checkpoint() {
    monitor_.settle();
    if (std::exchange(saved_step_, solver_.step()) == solver_.step()) return;
    const auto timing = solver_.domain().clock.time(Phase::checkpoint);
    monitor_.flush_to_disk();
    write_checkpoint(solver_, provenance_.deck, folder_.plan().settings, folder_, monitor_.notes());
  }

  const Job& job_;
  const OutputFolder& folder_;
  Solver& solver_;
  Reporter& reporter_;
  Provenance provenance_;
  Monitor monitor_;
  StopControl control_;
  Index saved_step_;
};

}  // namespace

Summary run(const Job& job, const RunOptions& options, const Communicator& ranks,
            PhaseClock& clock) {
  Reporter reporter(ranks, options.quiet);
  const Stiffness stiffness = preflight(job, ranks, reporter);
  const Fingerprint settings = settings_of(job, ranks);
  OutputFolder folder(options.folder, options.mode, ranks, output_plan(job, settings));

  std::unique_ptr<Solver> solver;
  Index first_step = 0;
  const auto summarise = [&](const std::string& status, const std::string& reason) {
    const Index step = solver ? solver->step() : 0;
    return Summary{.status = status,
                   .reason = reason,
                   .steps = step,
                   .steps_this_run = step - first_step,
                   .time = job.problem.time_at(step),
                   .ranks = ranks.size(),
                   .layout = job.problem.layout.name(job.problem.grid.dimension()),
                   .dimension = job.problem.grid.dimension(),
                   .cells = job.problem.grid.cells(),
                   .warnings = reporter.warnings()};
  };
  try {
    solver = options.mode == OutputFolder::Mode::restart
                 ? start_from_checkpoint(job, settings, folder, ranks, clock, reporter)
                 : start_afresh(job, ranks, clock);
  } catch (const RunError& error) {
    // Earlier results stay as they are until a run has got going.
    if (options.mode == OutputFolder::Mode::fresh)
      leave_failure_summary(summarise("failed", error.what()), folder.path(), ranks, clock);
    throw;
  }
  first_step = solver->step();
  folder.begin();
  ranks.on_root([&] {
    for (const auto& table : job.side_tables) table.second(folder.path());
  });
  describe(job, stiffness, ranks.size(), reporter);

  StopReason stop = StopReason::none;
  std::optional<ErrorEstimate> accuracy;
  try {
    const auto timing = clock.time(Phase::observables);
    MainLoop loop(job, options, folder, *solver, reporter);
    stop = loop.run();
    accuracy = loop.estimate_error();
  } catch (const std::runtime_error& error) {
    leave_failure_summary(summarise("failed", error.what()), folder.path(), ranks, clock);
    throw RunError(error.what());
  }

  Summary summary = stop == StopReason::none ? summarise("finished", "")
                                             : summarise("stopped", std::string(name_of(stop)));
  summary.accuracy = accuracy;
  summary.measure(clock, solver->domain().bytes_sent(), ranks);
  ranks.on_root([&] { summary.write(folder.path()); });
  reporter.show_phases(summary.phases);
  reporter.say(fmt::format(
      "{} at step {} (t = {:g}) after {}; {:.3g} ns per cell and step; results in {}",
      summary.status, summary.steps, summary.time, format_duration(summary.wall_seconds),
      summary.nanoseconds_per_cell_and_step(), folder.path().string()));
  if (stop != StopReason::none) {
    reporter.say(fmt::format("stopped by {}; go on with --restart", summary.reason));
  }
  return summary;
}

}  // namespace wigner

#include "cli/program.hpp"

#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <exception>

#include "cli/arguments.hpp"
#include "cli/failure.hpp"
#include "device/studies/ac.hpp"
#include "device/studies/keys.hpp"
#include "device/studies/spectrum_study.hpp"
#include "device/studies/sweep.hpp"
#include "device/studies/transient.hpp"
#include "kernels/instruction_sets.hpp"
#include "parallel/mpi_session.hpp"
#include "simulation/initial_checks.hpp"
#include "simulation/layout_choice.hpp"
#include "simulation/preflight.hpp"
#include "simulation/run.hpp"
#include "simulation/stop_control.hpp"

namespace wigner {
namespace {

using Command = Arguments::Command;

void execute_job(const Arguments& arguments, Job job, const Communicator& ranks,
                 PhaseClock& clock) {
  const Allocation allocation =
      arguments.planned_ranks
          ? Allocation::planned(*arguments.planned_ranks, arguments.planned_nodes)
          : Allocation::of(ranks);
  job.problem.layout = choose_layout(arguments.layout, job.problem, allocation);
  if (arguments.command == Command::run) {
    run(job, arguments.options, ranks, clock);
    return;
  }
  Reporter reporter(ranks, false);
  const Stiffness stiffness = preflight(job, ranks, reporter, arguments.planned_ranks);
  foresee_initial_mass(job.problem, reporter);
  describe(job, stiffness, allocation.ranks, reporter);
  if (allocation.ranks > 1) describe_layouts(job.problem, allocation, reporter);
}

void execute_device(const Arguments& arguments, const Deck& deck, const Communicator& ranks,
                    PhaseClock& clock) {
  Reporter reporter(ranks, arguments.options.quiet);
  const bool is_check = arguments.command == Command::check;
  if (is_check ? has_driven_bias(deck) : arguments.command == Command::run) {
    const Transient transient = read_transient(deck, arguments.petsc_options);
    reporter.say(transient.description);
    return execute_job(arguments, transient.job, ranks, clock);
  }
  if (arguments.layout != "k") {
    throw InputError("--layout is for runs in time; a sweep shares out its own work, so remove it");
  }
  if (arguments.command == Command::ac) {
    return run_ac(read_ac(deck, arguments.petsc_options), arguments.options, ranks, clock);
  }
  const Sweep sweep = read_sweep(deck, arguments.petsc_options);
  if (is_check) return check_sweep(sweep, ranks, reporter);
  const auto study = arguments.command == Command::spectrum ? run_spectrum : run_sweep;
  study(sweep, arguments.options, ranks, clock);
}

void execute(const Arguments& arguments, const Communicator& ranks, PhaseClock& clock) {
  if (arguments.command == Command::print) {
    if (ranks.is_root()) std::fputs(arguments.text.c_str(), stdout);
    return;
  }
  if (const char* name = std::getenv("WIGNER_INSTRUCTION_SET")) use_instruction_set(name);
  const Deck deck(arguments.deck, arguments.assignments, program_keys(), ranks);
  const bool takes_any_deck =
      arguments.command == Command::run || arguments.command == Command::check;
  if (!takes_any_deck || deck.section("device").exists()) {
    return execute_device(arguments, deck, ranks, clock);
  }
  Job job = read_job(deck);
  job.problem.petsc_options = arguments.petsc_options;
  Reporter reporter(ranks, arguments.options.quiet);
  for (const auto& [key, summary] : deck.file_summaries()) reporter.say(summary);
  execute_job(arguments, job, ranks, clock);
}

}  // namespace

int run_program(const std::vector<std::string>& words) {
  PhaseClock clock;
  // A signal that comes during set-up must wait for the first step too.
  if (!words.empty() && (words.front() == "run" || words.front() == "iv" || words.front() == "ac"))
    catch_stop_signals();
  std::signal(SIGXFSZ, SIG_IGN);  // a file past its size limit is a full disk like any other
  std::signal(SIGPIPE, SIG_IGN);  // a log that nobody reads is no reason to lose a run
  const MpiSession session;
  const FailureHandler failures;
  try {
    execute(parse_arguments(words), Communicator::world(), clock);
    return 0;
  } catch (const std::exception& error) {
    return failures.report(error);
  }
}

}  // namespace wigner

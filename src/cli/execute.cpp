#include "cli/execute.hpp"

#include <fcntl.h>

#include <cstdio>
#include <cstdlib>

#include "accuracy/accurate_job.hpp"
#include "device/studies/ac.hpp"
#include "device/studies/spectrum_study.hpp"
#include "device/studies/sweep.hpp"
#include "device/studies/transient.hpp"
#include "embedding/open_deck.hpp"
#include "io/files.hpp"
#include "kernels/instruction_sets.hpp"
#include "simulation/initial_checks.hpp"
#include "simulation/layout_choice.hpp"
#include "simulation/preflight.hpp"
#include "simulation/run.hpp"

namespace wigner {
namespace {

using Command = Arguments::Command;

void execute_job(const Arguments& arguments, Job job, const Communicator& ranks,
                 PhaseClock& clock) {
  Reporter reporter(ranks, arguments.options.quiet);
  if (!job.deck.section("device").exists()) {
    for (const auto& [key, summary] : job.deck.file_summaries()) reporter.say(summary);
  }
  const Allocation allocation =
      arguments.planned_ranks
          ? Allocation::planned(*arguments.planned_ranks, arguments.planned_nodes)
          : Allocation::of(ranks);
  job.problem.layout = choose_layout(arguments.layout, job.problem, allocation);
  if (arguments.command == Command::run) {
    run(job, arguments.options, ranks, clock);
    return;
  }
  const Stiffness stiffness = preflight(job, ranks, reporter, arguments.planned_ranks);
  foresee_initial_mass(job.problem, reporter);
  describe(job, stiffness, allocation.ranks, reporter);
  if (allocation.ranks > 1) describe_layouts(job.problem, allocation, reporter);
}

/// Writes the deck that the pilots choose, for a run on any machine.
void choose(const Arguments& arguments, const Deck& deck, const Amendment& amend,
            const Communicator& ranks, PhaseClock& clock) {
  const std::filesystem::path& file = arguments.chosen_deck;
  ranks.on_root([&] {
    std::error_code error;
    if (std::filesystem::equivalent(file, arguments.deck, error) ||
        (std::filesystem::exists(file, error) &&
         arguments.options.mode != OutputFolder::Mode::overwrite)) {
      throw InputError(file.string() +
                       " exists already; name another file with --output, or replace an earlier "
                       "choice with --overwrite");
    }
    const PendingFile trial(file);
    PosixFile(PendingFile::temporary_name(file), O_WRONLY | O_CREAT).flush_to_disk();
  });
  AccurateJob accurate(deck, amend, {}, false, clock);
  const Job job = accurate.job();
  ranks.on_root([&] { replace_file(file, job.deck.resolved_text()); });
  Reporter reporter(ranks, false);
  describe(job, preflight(job, ranks, reporter, ranks.size()), ranks.size(), reporter);
  reporter.say("wrote " + file.string() + ", which runs with no pilots");
}

void execute_accurately(const Arguments& arguments, const Deck& deck, const Communicator& ranks,
                        PhaseClock& clock) {
  const Amendment amend = [&](Problem& problem) {
    problem.petsc_options = arguments.petsc_options;
  };
  if (arguments.command == Command::choose) return choose(arguments, deck, amend, ranks, clock);
  AccurateJob accurate(deck, amend, arguments.options, !arguments.planned_ranks, clock);
  if (arguments.command == Command::check)
    return execute_job(arguments, accurate.estimated_job(), ranks, clock);
  execute_job(arguments, accurate.job(), ranks, clock);
  if (const std::optional<Job> again = accurate.second_try()) {
    Arguments replacing = arguments;
    replacing.options.mode = OutputFolder::Mode::overwrite;
    execute_job(replacing, *again, ranks, clock);
  }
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

}  // namespace

void execute(const Arguments& arguments, const FromCaller& caller, const Communicator& ranks,
             PhaseClock& clock) {
  if (arguments.command == Command::print) {
    if (ranks.is_root()) std::fputs(arguments.text.c_str(), stdout);
    return;
  }
  if (const char* name = std::getenv("WIGNER_INSTRUCTION_SET")) use_instruction_set(name);
  const Deck deck = open_deck(arguments.deck, arguments.assignments, caller, ranks);
  if (arguments.command == Command::choose &&
      (!asks_for_accuracy(deck) || deck.section("device").exists())) {
    deck.section("accuracy")
        .fail("tolerance",
              "is what wigner choose works to; add it. A [device] chooses its grid as it runs");
  }
  const bool takes_any_deck = arguments.command == Command::run ||
                              arguments.command == Command::check ||
                              arguments.command == Command::choose;
  if (!takes_any_deck || deck.section("device").exists()) {
    return execute_device(arguments, deck, ranks, clock);
  }
  if (asks_for_accuracy(deck)) return execute_accurately(arguments, deck, ranks, clock);
  Job job = read_job(deck);
  job.problem.petsc_options = arguments.petsc_options;
  execute_job(arguments, job, ranks, clock);
}

}  // namespace wigner

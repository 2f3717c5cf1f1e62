#include "simulation/start.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "io/checkpoint.hpp"
#include "io/files.hpp"
#include "simulation/restart_checks.hpp"
#include "simulation/wisdom.hpp"
#include "stepping/stability.hpp"

namespace wigner {

std::unique_ptr<Solver> start_afresh(const Job& job, const Communicator& ranks, PhaseClock& clock) {
  share_timed_plans(job.problem, {}, ranks);
  auto solver = std::make_unique<Solver>(job.problem, ranks, clock);
  if (job.problem.allow_unstable || !job.problem.method.has_step_limit()) return solver;
  solver->moments();  // the first sweep brings in the self-consistent field
  if (const auto fault = instability(job.problem, solver->stiffness())) {
    job.deck.section("time").fail("step", *fault);
  }
  return solver;
}

std::unique_ptr<Solver> start_from_checkpoint(const Job& job, const Fingerprint& settings,
                                              const OutputFolder& folder, const Communicator& ranks,
                                              PhaseClock& clock, Reporter& reporter) {
  std::vector<std::string> faults;
  const auto succeeds = [&](const auto& work) {
    try {
      work();
      return true;
    } catch (const RunError& error) {
      if (is_system_failure(error)) throw RunError(read_failure_message(error));
      faults.emplace_back(error.what());
      return false;
    }
  };
  std::unique_ptr<Solver> solver;
  const std::vector<std::filesystem::path> paths = list_checkpoints(folder, ranks);
  for (const std::filesystem::path& path : paths) {
    CheckpointHeader header;
    if (!succeeds([&] { header = read_checkpoint_header(path, ranks); })) continue;
    require_same_inputs(job, settings, header, folder, ranks);
    if (!solver) {
      if (!share_timed_plans(job.problem, header.wisdom, ranks)) {
        reporter.warn(
            "this FFTW cannot use the checkpoint's plans, so from here on the run rounds otherwise "
            "than an unbroken one");
      }
      solver = std::make_unique<Solver>(job.problem, ranks, clock);
      require_same_outputs(job, *solver, folder);
    }
    if (!succeeds([&] { restore_checkpoint(*solver, path); })) continue;
    for (const std::string& fault : faults) {
      reporter.warn(fmt::format("a checkpoint is damaged ({}); falling back to {}", fault,
                                path.filename().string()));
    }
    // Set aside, so that they never count among the two that are kept.
    ranks.on_root([&] {
      for (std::size_t i = 0; i < faults.size(); ++i)
        std::filesystem::rename(paths[i], paths[i].string() + ".damaged");
    });
    reporter.say(fmt::format("restarting from {}", path.string()));
    return solver;
  }
  throw InputError(fmt::format(
      "--restart: {} holds no usable checkpoint{}; to start again, run with --overwrite",
      folder.path().string(),
      faults.empty() ? "" : fmt::format(" (damaged: {})", fmt::join(faults, "; "))));
}

}  // namespace wigner

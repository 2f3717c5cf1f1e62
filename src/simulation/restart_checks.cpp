#include "simulation/restart_checks.hpp"

#include <fmt/format.h>

#include <cmath>

#include "io/csv_file.hpp"
#include "io/snapshot.hpp"
#include "simulation/observables.hpp"

namespace wigner {
namespace {

constexpr const char* contents_key = "initial.file's contents";

bool keeps_using_initial_state(const Problem& problem) {
  for (int axis = 0; axis < problem.grid.dimension(); ++axis) {
    const auto& feeds = problem.transport.feeds[axis];
    if (problem.transport.boundaries[axis] == Boundary::inflow && !(feeds[0] && feeds[1]))
      return true;
  }
  return problem.any_term(&EquationTerm::reads_initial_state);
}

/// The value that the settings give a key. Empty if they have none.
std::string setting(const std::string& settings, const std::string& key) {
  const std::size_t line = settings.find(key + " = ");
  if (line == std::string::npos) return "";
  const std::size_t at = line + key.size() + 3;
  return settings.substr(at, settings.find('\n', at) - at);
}

std::string column_key(const std::string& name) { return fmt::format("the column \"{}\"", name); }

void require_same_columns(const Job& job, const std::string& earlier_settings) {
  for (const Section& entry : job.deck.section("output").sections("columns")) {
    const std::string name = entry.text("name");
    const std::string earlier = setting(earlier_settings, column_key(name));
    if (earlier.empty() || earlier == job.extra_observables.formulas.at(name)) continue;
    entry.fail("expression",
               fmt::format(
                   "{} has held {} so far; set that back, and add the new formula under a new name",
                   column_key(name), earlier));
  }
}

/// For a checkpoint that has no such line: whether the run began with the observables that this
/// initial state has. True if it has lost that row.
bool begins_as_the_run_did(const Job& job, const OutputFolder& folder, const Communicator& ranks) {
  PhaseClock clock;
  Solver solver(job.problem, ranks, clock);
  Observables observables(solver, job.extra_observables);
  observables.measure();
  const std::vector<double> values = observables.collect().front().values;
  bool differs = false;
  ranks.on_root([&] {
    auto row = CsvFile::first_row(folder.path() / "observables.csv");
    for (std::size_t i = 0; i < values.size() && row.contains("step") && row["step"] == 0; ++i) {
      const auto earlier = row.find(observables.names()[i]);
      if (earlier != row.end() &&
          std::abs(earlier->second - values[i]) > 1e-9 * (std::abs(values[i]) + 1e-2))
        differs = true;
    }
  });
  return !ranks.any(differs);
}

}  // namespace

Fingerprint settings_of(const Job& job, const Communicator& ranks) {
  Fingerprint settings = job.deck.fingerprint();
  // A restart may add a column of the user's, but not change one.
  for (const auto& [name, formula] : job.extra_observables.formulas) {
    settings.text += fmt::format("{} = {}\n", column_key(name), formula);
    settings.defaults.push_back(column_key(name));
  }
  if (!keeps_using_initial_state(job.problem)) return settings;
  if (const auto sum = job.problem.initial->checksum(job.problem.grid, ranks)) {
    settings.text += fmt::format("{} = {}\n", contents_key, *sum);
    settings.defaults.emplace_back(contents_key);
  }
  return settings;
}

void require_same_inputs(const Job& job, const Fingerprint& settings,
                         const CheckpointHeader& header, const OutputFolder& folder,
                         const Communicator& ranks) {
  const Problem& problem = job.problem;
  const std::string now = setting(settings.text, contents_key);
  const std::string earlier = setting(header.settings, contents_key);
  const auto refuse_snapshot = [&] {
    job.deck.section("initial").fail(
        "file",
        "is not the snapshot that the run began with, and it still feeds the inflow or the "
        "relaxation; put that one back, or start a new run");
  };
  if (!now.empty() && !earlier.empty() && now != earlier) refuse_snapshot();
  require_same_columns(job, header.settings);
  settings.require_same_as(header.settings);
  const Section time = job.deck.section("time");
  if (std::abs(problem.step / header.time_step - 1) > 1e-12) {
    time.fail(
        "end",
        fmt::format("the run takes steps of {:.12g}; choose an end that is a whole number of them",
                    header.time_step));
  }
  if (problem.steps < header.step) {
    time.fail("end", fmt::format("the checkpoint is already at t = {:g}; choose a later end",
                                 problem.time_at(header.step)));
  }
  if (!now.empty() && earlier.empty() && !begins_as_the_run_did(job, folder, ranks))
    refuse_snapshot();
}

void require_same_outputs(const Job& job, Solver& solver, const OutputFolder& folder) {
  const std::vector<Section> tables = job.deck.section("output").sections("series");
  const Observables observables(solver, job.extra_observables);
  solver.domain().communicator.on_root([&] {
    CsvFile::check(folder.path() / "observables.csv", observables.names());
    // The snapshots come first. With w or without, their datasets mean the same.
    for (std::size_t i = 0; i < tables.size(); ++i) {
      const Series& series = job.output.series[i + 1];
      const std::vector<Index> steps = folder.steps(series.name);
      if (steps.empty()) continue;
      const std::string earlier =
          meaning_of(folder.path() / numbered_name(series.name, steps.back()));
      const std::string now = meaning_of(series, job.problem.grid);
      if (earlier.empty() || earlier == now) continue;
      tables[i].fail("name", fmt::format("the files of \"{}\" hold {}, and would go on with {}; "
                                         "give the changed series a new name",
                                         series.name, earlier, now));
    }
  });
}

}  // namespace wigner

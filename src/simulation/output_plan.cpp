#include "simulation/output_plan.hpp"

#include <algorithm>

#include "io/files.hpp"
#include "io/snapshot.hpp"
#include "io/xdmf.hpp"

namespace wigner {
namespace {

bool writes_file(const Job& job, const std::filesystem::path& name) {
  const Problem& problem = job.problem;
  const auto numbered = parse_numbered_name(name);
  if (numbered && numbered->step > problem.steps) return false;
  // A stop can come at any step.
  if (name == "mesh.h5" || (numbered && numbered->series == "checkpoint")) return true;
  return std::ranges::any_of(job.output.series, [&](const Series& series) {
    if (!numbered) return name == xdmf_name(series);
    return numbered->series == series.name &&
           (numbered->step == problem.steps ||
            series.schedule.is_due(numbered->step, problem.step));
  });
}

/// No more than the files of the last step take.
std::vector<Index> last_bytes(const Job& job) {
  const Problem& problem = job.problem;
  std::vector<Index> bytes;
  for (const Series& series : job.output.series) {
    if (series.kind == Series::Kind::full)
      bytes.push_back(problem.grid.cells() * (series.precision == Precision::single ? 4 : 8));
  }
  if (job.output.checkpoint_at_end)
    bytes.push_back(problem.grid.cells() * 8 *
                    (problem.method.has_step_limit() ? problem.method.order : 1));
  return bytes;
}

}  // namespace

OutputPlan output_plan(const Job& job, const Fingerprint& settings) {
  std::vector<std::string> tables{"observables.csv"};
  for (const auto& table : job.side_tables) tables.push_back(table.first);
  return {.deck = job.deck.resolved_text(),
          .settings = settings.text,
          .inputs = job.deck.input_files(),
          .tables = tables,
          .writes = [&job](const std::filesystem::path& name) { return writes_file(job, name); },
          .last_bytes = last_bytes(job),
          .mass_units = mass_unit(job.problem, job.output.density_per_volume)};
}

}  // namespace wigner

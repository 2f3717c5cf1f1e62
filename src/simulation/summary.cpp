#include "simulation/summary.hpp"

#include <nlohmann/json.hpp>

#include "core/version.hpp"
#include "io/files.hpp"
#include "kernels/instruction_sets.hpp"
#include "parallel/memory.hpp"
#include "parallel/threads.hpp"

namespace wigner {

double stepping_time(const PhaseSeconds& seconds) {
  double sum = 0;
  for (const Phase phase : stepping_phases) sum += seconds[static_cast<std::size_t>(phase)];
  return sum;
}

void Summary::measure(PhaseClock& clock, double bytes_sent, const Communicator& communicator) {
  phases = clock.seconds();
  const double stepping = stepping_time(phases);
  nodes = static_cast<int>(communicator.sum(communicator.node().is_root() ? 1 : 0));
  communicator.max(phases);
  stepping_seconds = communicator.max(stepping);
  wall_seconds = communicator.max(clock.elapsed());
  peak_memory_bytes = communicator.sum(wigner::peak_memory_bytes());
  exchanged_bytes = communicator.sum(bytes_sent);
}

double Summary::nanoseconds_per_cell_and_step() const {
  if (steps_this_run == 0 || cells == 0) return 0;
  return 1e9 * stepping_seconds / static_cast<double>(cells) / static_cast<double>(steps_this_run);
}

void Summary::write(const std::filesystem::path& folder) const {
  nlohmann::ordered_json json;
  json["status"] = status;
  if (!reason.empty()) json[status == "failed" ? "error" : "stop_reason"] = reason;
  json["steps"] = steps;
  json["steps_this_run"] = steps_this_run;
  json["time"] = time;
  json["ranks"] = ranks;
  json["nodes"] = nodes;
  json["layout"] = layout;
  json["threads"] = thread_count();
  json["dimension"] = dimension;
  json["cells"] = cells;
  json["wall_seconds"] = wall_seconds;
  json["stepping_seconds"] = stepping_seconds;
  json["ns_per_cell_step"] = nanoseconds_per_cell_and_step();
  for (std::size_t i = 0; i < phases.size(); ++i)
    json["phases"][std::string(phase_names[i])] = phases[i];
  json["peak_memory_bytes"] = static_cast<Index>(peak_memory_bytes);
  json["exchanged_bytes"] = static_cast<Index>(exchanged_bytes);
  if (accuracy) {
    json["accuracy"] = {{"tolerance", accuracy->tolerance},
                        {"estimated_error", accuracy->error},
                        {"met", accuracy->error <= accuracy->tolerance},
                        {"limited_by", accuracy->limited_by}};
    for (const auto& [name, error] : accuracy->observables)
      json["accuracy"]["observables"][name] = error;
  }
  json["warnings"] = warnings;
  if (marked_rows) json["marked_rows"] = *marked_rows;
  json["instruction_set"] = instruction_set();
  json["version"] = version();
  replace_file(folder / "summary.json",
               json.dump(2, ' ', false, nlohmann::json::error_handler_t::replace) + "\n");
}

void leave_failure_summary(Summary summary, const std::filesystem::path& folder,
                           const Communicator& ranks, PhaseClock& clock) {
  if (!ranks.is_root()) return;
  try {
    summary.measure(clock, 0, Communicator::self());
    summary.write(folder);
  } catch (const std::exception&) {
    // The error that ended the run is the one to report.
  }
}

}  // namespace wigner

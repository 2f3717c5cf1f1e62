#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "core/phase_clock.hpp"
#include "parallel/communicator.hpp"
#include "simulation/error_gauge.hpp"

namespace wigner {

/// All but set-up, checks and files.
inline constexpr std::array stepping_phases{Phase::transport, Phase::potential, Phase::exchange,
                                            Phase::poisson, Phase::observables};
double stepping_time(const PhaseSeconds& seconds);

/// The contents of summary.json.
struct Summary {
  std::string status;  ///< finished, stopped or failed
  std::string reason;  ///< why it stopped or failed
  Index steps = 0;
  Index steps_this_run = 0;
  double time = 0;
  int ranks = 1;
  int nodes = 1;
  std::string layout = "k";
  int dimension = 1;
  Index cells = 0;
  double wall_seconds = 0;
  double stepping_seconds = 0;
  PhaseSeconds phases{};
  double peak_memory_bytes = 0;
  double exchanged_bytes = 0;
  std::vector<std::string> warnings;
  std::optional<ErrorEstimate> accuracy;
  /// Of a study's table: the rows that cannot be trusted, by the names of their columns.
  std::optional<std::vector<std::map<std::string, double>>> marked_rows;

  /// Takes the slowest rank's times, and sums memory and traffic over the ranks. Collective.
  void measure(PhaseClock& clock, double bytes_sent, const Communicator& communicator);
  double nanoseconds_per_cell_and_step() const;
  /// For one rank to call.
  void write(const std::filesystem::path& folder) const;
};

/// The failure may be this rank's alone, or a full disk, so this neither communicates nor throws.
void leave_failure_summary(Summary summary, const std::filesystem::path& folder,
                           const Communicator& ranks, PhaseClock& clock);

}  // namespace wigner

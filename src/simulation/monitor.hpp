#pragma once

#include <memory>
#include <optional>

#include "io/csv_file.hpp"
#include "simulation/job.hpp"
#include "simulation/observables.hpp"
#include "simulation/reporter.hpp"

namespace wigner {

/// Watches a run: writes observables.csv, warns of a grid that has become too small or coarse, and
/// throws RunError when w is not finite or the step has turned unstable. Calls are collective.
class Monitor {
 public:
  /// With no folder it only watches.
  Monitor(const Job& job, Solver& solver, const std::optional<std::filesystem::path>& folder,
          Reporter& reporter);

  /// Does what is due at the step reached. A fault may come to light some steps late.
  void observe();
  /// Makes sure that all is well up to the step reached, and that the file has its rows.
  void settle();
  void flush_to_disk();
  /// An observable as of the last `settle`. Throws InputError for an unknown name.
  double latest(const std::string& name) const;

 private:
  bool has_row(Index step) const;
  void judge(const Observation& observation);
  void warn_of_losses(const Observation& first, const Observation& now);

  const Job& job_;
  Solver& solver_;
  Reporter& reporter_;
  Observables observables_;
  std::unique_ptr<CsvFile> file_;
  std::vector<double> latest_;
  std::optional<Observation> first_;
};

}  // namespace wigner

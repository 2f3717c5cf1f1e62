#pragma once

#include <memory>
#include <optional>

#include "io/csv_file.hpp"
#include "simulation/job.hpp"
#include "simulation/observables.hpp"
#include "simulation/reporter.hpp"
#include "simulation/watch.hpp"

namespace wigner {

/// Watches a run: writes observables.csv, passes each observation to the Watch, and
/// throws RunError when w is not finite or the step has turned unstable. Calls are collective.
class Monitor {
 public:
  /// With no folder it only watches.
  Monitor(const Job& job, Solver& solver, const std::optional<std::filesystem::path>& folder,
          Reporter& reporter);

  /// Does what is due at the step reached. A fault may come to light some steps late. If the
  /// caller will want nothing but moments before it advances, the solver may overwrite its state.
  void observe(bool advances_next = false);
  /// Makes sure that all is well up to the step reached, and that the file has its rows.
  void settle();
  void flush_to_disk();
  /// Up to the step reached, if the job has a gauge. It is reported too.
  std::optional<ErrorEstimate> estimate_error();
  /// For a checkpoint, as of the last `settle`.
  Notes notes() const { return watch_.notes(); }
  const std::vector<std::string>& names() const { return observables_.names(); }
  /// An observable as of the last `settle`. Throws InputError for an unknown name.
  double latest(const std::string& name) const;

 private:
  bool has_row(Index step) const;
  void judge(const Observation& observation);

  const Job& job_;
  Solver& solver_;
  Reporter& reporter_;
  Observables observables_;
  Watch watch_;
  std::unique_ptr<CsvFile> file_;
  std::vector<double> latest_;
  std::optional<Observation> first_;
};

}  // namespace wigner

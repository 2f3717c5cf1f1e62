#pragma once

#include <filesystem>
#include <optional>

#include "device/steady/bias_point.hpp"
#include "device/studies/sweep.hpp"
#include "io/csv_file.hpp"
#include "io/output_folder.hpp"

namespace wigner {

/// A sweep's folder: iv.csv, and a snapshot for each of its rows. A row is written after its
/// snapshot, so the rows are all the checkpoint there is. All calls are collective.
class SweepRecord {
 public:
  /// Throws InputError, changing nothing, if a restart finds the results of another sweep.
  SweepRecord(const Sweep& sweep, const RunOptions& options, const Communicator& ranks);

  Index rows() const { return rows_; }
  Index unconverged_rows() const { return unconverged_rows_; }
  /// Whether the biases that a restart adds have changed the automatic choices.
  bool has_new_grid() const { return has_new_grid_; }
  /// Of the last row, as its snapshot holds them, so that a restart goes on as the run would have.
  std::optional<Bands> last_bands() const;

  /// `refined_current` is NaN for a row that was not refined.
  void add(BiasPoint& point, double refined_current, PhaseClock& clock);

 private:
  void read_earlier_rows();
  std::filesystem::path row_folder(Index row) const;

  const Sweep& sweep_;
  Communicator ranks_;
  OutputFolder folder_;
  std::optional<CsvFile> table_;
  Index rows_ = 0;
  Index unconverged_rows_ = 0;
  bool has_new_grid_ = false;
};

}  // namespace wigner

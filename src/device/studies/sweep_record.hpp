#pragma once

#include <filesystem>
#include <map>
#include <optional>

#include "device/studies/bias_point.hpp"
#include "device/studies/sweep.hpp"
#include "io/csv_file.hpp"
#include "io/output_folder.hpp"

namespace wigner {

/// A sweep's folder: iv.csv, and a snapshot for each of its rows. Rows finish in any order, but
/// enter the table in theirs. So each snapshot also holds its row, and the branch that the next
/// one starts from: the snapshots are all the checkpoint there is.
class SweepRecord {
 public:
  /// By the names of the columns.
  using Row = std::map<std::string, double>;

  /// Throws InputError, changing nothing, if a restart finds the results of another sweep.
  /// Collective; all the rest is for the root.
  SweepRecord(const Sweep& sweep, const RunOptions& options, const Communicator& ranks);

  /// Those that are finished, by their numbers.
  const std::map<Index, Row>& rows() const { return rows_; }
  /// Whether the biases that a restart adds have changed the automatic choices.
  bool has_new_grid() const { return has_new_grid_; }
  /// Of a finished row, so that a restart goes on as the run would have.
  std::optional<Bands> branch(Index row) const;

  void add(Index row, const BiasPoint& point, PhaseClock& clock);
  /// Forgets the later rows, which started from the wrong branch. That one is not finished yet.
  void drop_after(Index row);

 private:
  void require_same_sweep(const Communicator& ranks);
  void read_table();
  void read_waiting_rows();
  std::optional<std::filesystem::path> snapshot_of(Index row) const;
  /// Tells the biases up to that row from any others.
  double history(Index row) const;
  void remove_snapshots(Index row);
  void extend_table();

  const Sweep& sweep_;
  OutputFolder folder_;
  std::vector<std::string> columns_;
  std::optional<CsvFile> table_;
  std::map<Index, Row> rows_;
  Index rows_in_table_ = 0;
  bool has_new_grid_ = false;
};

}  // namespace wigner

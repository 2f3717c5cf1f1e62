#pragma once

#include <filesystem>
#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "io/run_files.hpp"
#include "parallel/communicator.hpp"

namespace wigner {

class FolderLock;

/// What a job is going to write, beside deck.toml and summary.json.
struct OutputPlan {
  std::string deck;      ///< as run, and as its HDF5 files will carry it
  std::string settings;  ///< see Deck::fingerprint
  std::vector<std::filesystem::path> inputs;
  std::vector<std::string> tables;  ///< the CSV files
  /// Whether it may write any other file of this name, relative to the folder.
  std::function<bool(const std::filesystem::path&)> writes;
  std::vector<Index> last_bytes;  ///< of each large file that it writes at its end
  std::string mass_units;         ///< of observables.csv
};

/// OutputPlan::writes, for a sweep of that many rows.
std::function<bool(const std::filesystem::path&)> sweep_files(Index rows);

/// A job's sole claim on its output folder. It never removes or replaces a file that is not its
/// run's: see RunFiles. Calls are collective, unless they say otherwise.
class OutputFolder {
 public:
  enum class Mode { fresh, overwrite, restart };

  /// Makes the folder if need be. Throws InputError if another job is using it, or if the plan
  /// would replace what it must not; RunError if the ranks cannot write there.
  OutputFolder(std::filesystem::path path, Mode mode, const Communicator& ranks, OutputPlan plan);
  ~OutputFolder();

  /// To be called once the input has proved good. Removes earlier results when overwriting, and
  /// what a stopped run left behind when restarting; then writes deck.toml.
  void begin();

  const std::filesystem::path& path() const { return path_; }
  const OutputPlan& plan() const { return plan_; }
  /// Of the files that this run's series has there, ascending. On the root alone.
  std::vector<Index> steps(const std::string& series,
                           const std::filesystem::path& subfolder = {}) const {
    return files_->steps(series, subfolder);
  }
  /// The plan's settings in the job before. Empty if the folder has no record of them.
  std::string earlier_settings() const;

 private:
  void refuse_to_replace(const RunFiles::Listing& listing) const;

  std::filesystem::path path_;
  Mode mode_;
  Communicator ranks_;
  OutputPlan plan_;
  std::unique_ptr<FolderLock> lock_;
  std::unique_ptr<RunFiles> files_;
};

}  // namespace wigner

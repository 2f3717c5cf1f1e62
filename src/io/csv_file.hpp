#pragma once

#include <filesystem>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "io/files.hpp"
#include "parallel/communicator.hpp"

namespace wigner {

/// A table of numbers under a header row, which the root adds whole rows to. Calls are collective.
class CsvFile {
 public:
  /// Of the rows already in the file, keeps the leading ones whose value in `column` is below
  /// `limit`: a restart goes on from there. `kept_rows` tells how many there were. In columns that
  /// are new, they get NaN.
  CsvFile(const std::filesystem::path& path, const std::vector<std::string>& names,
          const Communicator& ranks, std::size_t column, double limit);

  /// Throws what the constructor would of the file that is there, and changes nothing: InputError
  /// if it has a column that is not among the names, RunError for a read error. For one rank.
  static void check(const std::filesystem::path& path, const std::vector<std::string>& names);

  /// By the names of the columns. Empty if there is none. For one rank.
  static std::map<std::string, double> first_row(const std::filesystem::path& path);

  /// On the root only.
  Index kept_rows() const { return kept_rows_; }
  void append(const std::vector<std::vector<double>>& rows);
  void flush_to_disk();

 private:
  Communicator ranks_;
  std::unique_ptr<PosixFile> file_;
  Index kept_rows_ = 0;
};

}  // namespace wigner

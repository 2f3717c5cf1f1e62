#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "core/grid.hpp"

namespace wigner {

/// What a folder says of the run that it holds, over all its restarts.
struct RunRecord {
  static constexpr const char* file_name = ".wigner.toml";

  std::set<std::uint32_t> decks;  ///< the checksum of each deck as run, which its files carry
  std::set<std::string> tables;   ///< the CSV files
  std::string settings;           ///< see Deck::fingerprint
  std::string mass_units;

  std::string text() const;
};

/// Tells a run's files from the others in its folder, by what they hold: <series>_<step>.h5 is the
/// run's if it is of that step and of one of the run's decks, and that deck has that series.
/// In a folder that has no record, any deck will do. Names are relative to the
/// folder. For one rank alone; throws RunError where a read error leaves the question open.
class RunFiles {
 public:
  struct Listing {
    std::vector<std::filesystem::path> own;  ///< with what a killed job left half written
    std::vector<std::filesystem::path> others;
  };

  explicit RunFiles(std::filesystem::path folder);

  /// The folder's, and those of a sweep's subfolders.
  Listing list();
  /// Of the series' own files, ascending.
  std::vector<Index> steps(const std::string& series, const std::filesystem::path& subfolder = {});
  /// The folder's record, or else one that covers the files that have been listed.
  const RunRecord& record() const { return record_; }

 private:
  bool owns(const std::filesystem::path& name);
  bool owns_hdf5(const std::filesystem::path& name);
  bool has_begun(const std::filesystem::path& name) const;
  const std::set<std::string>& series_of(const std::string& deck);

  std::filesystem::path folder_;
  RunRecord record_;
  bool has_record_ = false;
  std::set<std::string> series_;  ///< of deck.toml, and of the files that have proved the run's
  std::map<std::uint32_t, std::set<std::string>> series_by_deck_;
  std::map<std::filesystem::path, bool> verdicts_;
};

/// The subfolder of a sweep's row.
std::string bias_folder(Index row);

}  // namespace wigner

#include "io/output_folder.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <set>
#include <utility>
#include <vector>

#include "io/folder_lock.hpp"
#include "wigner/errors.hpp"

namespace wigner {
namespace {

namespace fs = std::filesystem;

/// Whether the name's stem ends in an underscore and at least that many digits.
bool is_numbered(const fs::path& name, std::size_t digits) {
  const std::string stem = name.stem().string();
  const std::size_t mark = stem.find_last_not_of("0123456789");
  return mark != std::string::npos && stem[mark] == '_' && stem.size() - mark > digits;
}

bool is_result_file(const fs::path& name) {
  static const std::set<fs::path> fixed{"summary.json", "deck.toml",  "observables.csv",
                                        "iv.csv",       "series.xmf", "mesh.h5"};
  if (name.extension() == ".tmp") return is_result_file(name.stem());
  return fixed.contains(name) || (name.extension() == ".h5" && is_numbered(name, 8));
}

/// The files that runs and sweeps write, the latter's subfolders included.
std::vector<fs::path> results_in(const fs::path& folder) {
  std::vector<fs::path> results;
  for (const auto& entry : fs::directory_iterator(folder)) {
    const fs::path name = entry.path().filename();
    if (entry.is_directory() && name.string().starts_with("bias_") && is_numbered(name, 3)) {
      for (fs::path& inner : results_in(entry.path())) results.push_back(std::move(inner));
    } else if (is_result_file(name)) {
      results.push_back(entry.path());
    }
  }
  return results;
}

void refuse_to_replace(const std::vector<fs::path>& inputs, const fs::path& folder) {
  for (const fs::path& result : results_in(folder)) {
    for (const fs::path& input : inputs) {
      std::error_code error;
      if (!fs::equivalent(input, result, error)) continue;
      throw InputError(
          fmt::format("the results would replace {}, which this run reads; choose another "
                      "--output, or use --restart",
                      result.string()));
    }
  }
}

void remove_result(const fs::path& file, const fs::path& folder) {
  fs::remove(file);
  if (file.extension() == ".h5" && is_numbered(file.filename(), 8)) {
    const std::string stem = file.stem().string();
    fs::remove(file.parent_path() / (stem.substr(0, stem.rfind('_')) + ".xmf"));
  }
  if (!fs::equivalent(file.parent_path(), folder) && fs::is_empty(file.parent_path())) {
    fs::remove(file.parent_path());
  }
}

}  // namespace

OutputFolder::OutputFolder(std::filesystem::path path, Mode mode, const Communicator& ranks,
                           const std::vector<std::filesystem::path>& inputs)
    : path_(std::move(path)), mode_(mode), ranks_(ranks) {
  ranks.on_root([&] {
    std::error_code error;
    if (mode == Mode::restart && !fs::is_directory(path_, error)) {
      throw InputError(fmt::format(
          "--restart: there is no folder {}, so no checkpoint; give --output the run's folder",
          path_.string()));
    }
    fs::create_directories(path_, error);
    if (error) {
      throw RunError(
          fmt::format("cannot make the folder {}: {}. Give --output a folder that you can write to",
                      path_.string(), error.message()));
    }
    lock_ = std::make_unique<FolderLock>(path_);
    if (mode != Mode::restart) refuse_to_replace(inputs, path_);
    if (mode == Mode::fresh && !results_in(path_).empty()) {
      throw InputError(
          fmt::format("{} already holds results; go on with --restart, replace them with "
                      "--overwrite, or choose another --output",
                      path_.string()));
    }
  });
}

OutputFolder::~OutputFolder() = default;

void OutputFolder::begin() {
  ranks_.on_root([&] {
    for (const fs::path& file : results_in(path_)) {
      const bool is_leftover = file.extension() == ".tmp" || file == path_ / "summary.json";
      if (mode_ == Mode::overwrite || is_leftover) remove_result(file, path_);
    }
    fs::remove(path_ / "STOP");
  });
}

}  // namespace wigner

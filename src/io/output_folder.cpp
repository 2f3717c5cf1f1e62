#include "io/output_folder.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "io/checksum.hpp"
#include "io/files.hpp"
#include "io/folder_lock.hpp"
#include "io/trial_write.hpp"
#include "wigner/errors.hpp"

namespace wigner {

namespace fs = std::filesystem;

std::function<bool(const fs::path&)> sweep_files(Index rows) {
  std::set<fs::path> folders;
  for (Index row = 0; row < rows; ++row) folders.insert(bias_folder(row));
  return [folders](const fs::path& name) {
    return name.filename() == numbered_name("snapshot", 0) && folders.contains(name.parent_path());
  };
}

OutputFolder::OutputFolder(fs::path path, Mode mode, const Communicator& ranks, OutputPlan plan)
    : path_(std::move(path)), mode_(mode), ranks_(ranks), plan_(std::move(plan)) {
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
    files_ = std::make_unique<RunFiles>(path_);
    refuse_to_replace(files_->list());
  });
  try_writing_together(path_, ranks);
}

OutputFolder::~OutputFolder() = default;

void OutputFolder::refuse_to_replace(const RunFiles::Listing& listing) const {
  for (const fs::path& name : listing.own) {
    const auto is_it = [&](const fs::path& input) {
      std::error_code error;
      return fs::equivalent(input, path_ / name, error);
    };
    if (mode_ == Mode::restart || std::ranges::none_of(plan_.inputs, is_it)) continue;
    throw InputError(
        fmt::format("the results would replace {}, which this run reads; choose another "
                    "--output, or use --restart",
                    (path_ / name).string()));
  }
  if (mode_ == Mode::fresh && !listing.own.empty()) {
    throw InputError(
        fmt::format("{} already holds results; go on with --restart, replace them with "
                    "--overwrite, or choose another --output",
                    path_.string()));
  }
  const auto is_written = [&](const fs::path& name) {
    if (name == "deck.toml" || name == "summary.json") return true;
    if (std::ranges::count(plan_.tables, name.string()) > 0) return true;
    return plan_.writes && plan_.writes(name);
  };
  for (const fs::path& name : listing.others) {
    if (!is_written(name.extension() == ".tmp" ? name.parent_path() / name.stem() : name)) continue;
    throw InputError(
        fmt::format("the results would replace {}, which is not from this run; rename it, or "
                    "choose another --output",
                    (path_ / name).string()));
  }
}

void OutputFolder::begin() {
  ranks_.on_root([&] {
    std::vector<fs::path> own = files_->list().own;
    // It vouches for the record, which must outlast the other files if the job is killed here.
    std::stable_partition(own.begin(), own.end(),
                          [](const fs::path& name) { return name != "deck.toml"; });
    for (const fs::path& name : own) {
      if (mode_ != Mode::overwrite && name.extension() != ".tmp" && name != "summary.json")
        continue;
      fs::remove(path_ / name);
      std::error_code not_empty;
      if (name.has_parent_path() && !fs::is_symlink(path_ / name.parent_path()))
        fs::remove(path_ / name.parent_path(), not_empty);
    }
    fs::remove(path_ / "STOP");
    try_reserving(path_, plan_.last_bytes);

    RunRecord record = mode_ == Mode::restart ? files_->record() : RunRecord{};
    record.decks.insert(checksum(plan_.deck));
    record.tables.insert(plan_.tables.begin(), plan_.tables.end());
    record.settings = plan_.settings;
    record.mass_units = plan_.mass_units;
    replace_file(path_ / RunRecord::file_name, record.text());
    replace_file(path_ / "deck.toml", plan_.deck);
    files_ = std::make_unique<RunFiles>(path_);
  });
}

std::string OutputFolder::earlier_settings() const {
  return ranks_.from_root([&] { return files_->record().settings; });
}

}  // namespace wigner

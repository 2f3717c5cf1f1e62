#include "io/run_files.hpp"

#include <fmt/format.h>
#include <toml++/toml.h>

#include <algorithm>
#include <cstdlib>
#include <sstream>

#include "io/checkpoint.hpp"
#include "io/checksum.hpp"
#include "io/files.hpp"
#include "io/hdf5_file.hpp"
#include "wigner/errors.hpp"

namespace wigner {
namespace {

namespace fs = std::filesystem;

/// Empty if the text is no TOML.
toml::table parsed_or_empty(const std::string& text) {
  try {
    return toml::parse(text);
  } catch (const toml::parse_error&) {
    return {};
  }
}

template <class Value>
std::vector<Value> list_in(const toml::table& table, std::string_view path,
                           std::string_view key = {}) {
  std::vector<Value> values;
  if (const toml::array* list = table.at_path(path).as_array()) {
    for (const toml::node& entry : *list)
      values.push_back(key.empty() ? entry.value_or(Value{})
                                   : entry.at_path(key).value_or(Value{}));
  }
  return values;
}

bool is_bias_folder(const std::string& name) {
  return name.starts_with("bias_") && name == bias_folder(std::atol(name.c_str() + 5));
}

std::vector<fs::path> names_in(const fs::path& folder, const fs::path& subfolder) {
  std::vector<fs::path> names;
  if (!fs::is_directory(folder / subfolder)) return names;
  for (const auto& entry : fs::directory_iterator(folder / subfolder))
    names.push_back(subfolder / entry.path().filename());
  return names;
}

}  // namespace

std::string bias_folder(Index row) { return fmt::format("bias_{:03d}", row); }

std::string RunRecord::text() const {
  toml::array checksums;
  toml::array names;
  for (const std::uint32_t deck : decks) checksums.push_back(std::int64_t{deck});
  for (const std::string& table : tables) names.push_back(table);
  std::ostringstream text;
  text << "# By this, wigner tells the files of this folder's run from any others.\n"
       << toml::table{{"decks", checksums},
                      {"tables", names},
                      {"settings", settings},
                      {"mass_units", mass_units}}
       << '\n';
  return text.str();
}

RunFiles::RunFiles(fs::path folder) : folder_(std::move(folder)) {
  constexpr std::size_t max_bytes = 1 << 24;
  const std::string deck = start_of_file(folder_ / "deck.toml", max_bytes);
  series_ = series_of(deck);
  const toml::table saved =
      parsed_or_empty(start_of_file(folder_ / RunRecord::file_name, max_bytes));
  const auto decks = list_in<std::uint32_t>(saved, "decks");
  // A record that does not know deck.toml has outlived its run: `rm *` leaves it.
  has_record_ = std::ranges::count(decks, checksum(deck)) > 0;
  if (!has_record_) return;
  const auto tables = list_in<std::string>(saved, "tables");
  record_ = {{decks.begin(), decks.end()},
             {tables.begin(), tables.end()},
             saved["settings"].value_or(std::string()),
             saved["mass_units"].value_or(std::string())};
}

const std::set<std::string>& RunFiles::series_of(const std::string& deck) {
  std::set<std::string>& names = series_by_deck_[checksum(deck)];
  if (names.empty()) {
    names = {"snapshot", "checkpoint"};
    for (const auto& name : list_in<std::string>(parsed_or_empty(deck), "output.series", "name"))
      names.insert(name);
  }
  return names;
}

bool RunFiles::owns_hdf5(const fs::path& name) {
  const fs::path path = folder_ / name;
  const std::optional<NumberedName> numbered = parse_numbered_name(name.filename());
  const bool is_expected = numbered && series_.contains(numbered->series);
  try {
    const Hdf5File file = Hdf5File::read(path);
    if (!file.has_attribute("/", "wigner_version")) return false;
    if (!numbered) return file.has_dataset("nodes");
    if (name.has_parent_path() && !file.has_attribute("/", "bias_V")) return false;
    if (file.number("/", "step") != static_cast<double>(numbered->step)) return false;
    const std::string deck = file.text("/", "deck");
    if (numbered->series == "checkpoint") {
      if (!file.has_attribute("/", "settings")) return false;
      if (!has_intact_texts(file)) return true;
    }
    if (has_record_ && !record_.decks.contains(checksum(deck))) return false;
    if (!series_of(deck).contains(numbered->series)) return false;
    record_.decks.insert(checksum(deck));
    series_.insert(numbered->series);
    return true;
  } catch (const RunError& error) {
    if (!is_expected) return false;
    if (is_system_failure(error)) throw RunError(read_failure_message(error));
    // Damaged, or never HDF5. A number that fills all eight digits is more likely a date.
    constexpr Index dates = 10'000'000;
    return is_hdf5(path) || fs::is_empty(path) ||
           (numbered->series == "checkpoint" && numbered->step < dates);
  }
}

bool RunFiles::owns(const fs::path& name) {
  const fs::path path = folder_ / name;
  if (std::error_code error; !fs::is_regular_file(path, error)) return false;
  if (name == "mesh.h5" || parse_numbered_name(name.filename())) {
    if (!verdicts_.contains(name)) verdicts_.emplace(name, owns_hdf5(name));
    return verdicts_.at(name);
  }
  const auto holds = [&](std::string_view text) {
    return start_of_file(path, 1 << 20).find(text) != std::string::npos;
  };
  if (name == "summary.json") return holds("\"steps_this_run\"");
  if (has_record_) return record_.tables.contains(name.string());
  static const std::map<fs::path, std::string_view> headers{
      {"observables.csv", "time,step,mass,"}, {"iv.csv", "bias_V,current_A_per_cm2,converged"}};
  const auto header = headers.find(name);
  if (header == headers.end() ||
      !header->second.starts_with(start_of_file(path, header->second.size())))
    return false;
  record_.tables.insert(name.string());
  return true;
}

/// Whether the run would write this name through a temporary file.
bool RunFiles::has_begun(const fs::path& name) const {
  if (const auto numbered = parse_numbered_name(name.filename()))
    return series_.contains(numbered->series);
  if (name.extension() == ".xmf") return name == "series.xmf" || series_.contains(name.stem());
  return name == "deck.toml" || name == "summary.json" || name == "mesh.h5" ||
         record_.tables.contains(name.string());
}

RunFiles::Listing RunFiles::list() {
  std::vector<fs::path> names;
  for (const fs::path& name : names_in(folder_, {})) {
    names.push_back(name);
    if (!is_bias_folder(name.string()) || !fs::is_directory(folder_ / name)) continue;
    names.pop_back();
    for (fs::path& inner : names_in(folder_, name)) names.push_back(std::move(inner));
  }
  std::ranges::sort(names);
  Listing listing;
  std::vector<fs::path> rest;
  for (const fs::path& name : names) (owns(name) ? listing.own : rest).push_back(name);

  // These prove nothing themselves, and count only beside a run.
  const bool holds_run = has_record_ || !listing.own.empty();
  const auto accompanies_run = [&](const fs::path& name) {
    if (std::error_code error; !holds_run || !fs::is_regular_file(folder_ / name, error))
      return false;
    if (name.extension() == ".tmp") return has_begun(name.parent_path() / name.stem());
    if (name.extension() != ".xmf") return name == "deck.toml";
    return has_begun(name) && !name.has_parent_path() &&
           start_of_file(folder_ / name, 1024).find("mesh.h5:/nodes") != std::string::npos;
  };
  for (const fs::path& name : rest)
    (accompanies_run(name) ? listing.own : listing.others).push_back(name);
  return listing;
}

std::vector<Index> RunFiles::steps(const std::string& series, const fs::path& subfolder) {
  std::vector<Index> steps;
  for (const fs::path& name : names_in(folder_, subfolder)) {
    const std::optional<NumberedName> numbered = parse_numbered_name(name.filename());
    if (numbered && numbered->series == series && owns(name)) steps.push_back(numbered->step);
  }
  std::ranges::sort(steps);
  return steps;
}

}  // namespace wigner

#include "deck/deck.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <sstream>

#include "deck/document.hpp"
#include "tables/text.hpp"
#include "wigner/errors.hpp"

namespace wigner {
namespace {

std::map<std::string, std::string> entries_of(const std::string& text) {
  std::map<std::string, std::string> entries;
  std::istringstream lines(text);
  for (std::string line; std::getline(lines, line);) {
    const std::size_t cut = line.find(" = ");
    if (cut != std::string::npos) entries[line.substr(0, cut)] = line.substr(cut + 3);
  }
  return entries;
}

}  // namespace

void Fingerprint::require_same_as(const std::string& earlier_text) const {
  auto earlier = entries_of(earlier_text);
  auto now = entries_of(text);
  std::vector<std::string> changes;
  for (const auto& [key, value] : now) {
    if (std::find(defaults.begin(), defaults.end(), key) == defaults.end())
      earlier.emplace(key, "not set");
  }
  for (const auto& [key, value] : earlier) {
    const std::string& current = now.emplace(key, "not set").first->second;
    if (current == value) continue;
    changes.push_back(fmt::format("{} was {} and is now {}", key, value, current));
    if (std::find(defaults.begin(), defaults.end(), key) != defaults.end())
      changes.back() += fmt::format(" by default (keep it with --set {}={})", key, value);
  }
  if (changes.empty()) return;
  throw InputError(fmt::format(
      "--restart: the deck differs from the run's: {}. A restart may change the end time and the "
      "output only; set the rest back, or start a new run from a snapshot",
      fmt::join(changes, "; ")));
}

Deck::Deck(const std::filesystem::path& file, const std::vector<std::string>& assignments,
           const Keys& keys, const Communicator& ranks, const FromCaller& caller)
    : text_(ranks.from_root([&] {
        return caller.text ? *caller.text
                           : normalise_deck(read_file(file, max_deck_bytes), file.string());
      })),
      assignments_(assignments),
      supplied_(caller.supplied),
      document_(std::make_shared<Document>(file, ranks)) {
  load();
  document_->reject_unknown_keys(KnownKeys(keys));
  resolve();
}

Deck Deck::with(const std::vector<std::string>& choices) const {
  Deck copy = *this;
  copy.document_ = std::make_shared<Document>(document_->file, document_->ranks);
  copy.load();
  const std::set<std::string> typed = copy.document_->assigned;
  for (const std::string& choice : choices) {
    copy.document_->assign(choice);
    copy.document_->defaulted.insert(choice.substr(0, choice.find('=')));
  }
  copy.document_->assigned = typed;
  copy.resolve();
  return copy;
}

std::string Deck::value_text(const std::string& key) const {
  toml::node* node = document_->find(key);
  if (node == nullptr) return {};
  if (toml::table* table = node->as_table()) table->is_inline(true);
  std::ostringstream text;
  text << toml::toml_formatter(*node);
  return text.str();
}

void Deck::load() {
  document_->parse(text_);
  for (const std::string& assignment : assignments_) document_->assign(assignment);
}

void Deck::resolve() {
  std::vector<std::string> systems;
  systems.reserve(unit_systems.size());
  for (const UnitSystem& system : unit_systems) systems.emplace_back(system.name);
  document_->units =
      unit_systems[section("physics").choice("units", systems, systems.front())].units;
  document_->resolve_constants();
}

const Units& Deck::units() const { return document_->units; }

std::string Deck::resolved_text() const {
  std::ostringstream text;
  text << toml::toml_formatter(document_->root, toml::format_flags::allow_unicode_strings) << '\n';
  return text.str();
}

Fingerprint Deck::fingerprint(const std::vector<std::string>& free) const {
  std::vector<std::string> prefixes{"time.end", "time.allow_unstable", "output.", "checkpoint.",
                                    "accuracy."};
  prefixes.insert(prefixes.end(), free.begin(), free.end());
  Fingerprint result{{}, {document_->defaulted.begin(), document_->defaulted.end()}};
  for (const auto& entry : document_->used) {
    const auto frees = [&](const std::string& prefix) { return entry.first.starts_with(prefix); };
    if (std::any_of(prefixes.begin(), prefixes.end(), frees)) continue;
    std::string value = entry.second;
    std::replace(value.begin(), value.end(), '\n', ' ');
    result.text += fmt::format("{} = {}\n", entry.first, value);
  }
  return result;
}

std::vector<std::filesystem::path> Deck::input_files() const {
  std::vector<std::filesystem::path> files = document_->other_files;
  files.push_back(document_->file);
  return files;
}

const std::map<std::string, std::string>& Deck::file_summaries() const {
  return document_->file_summaries;
}

std::vector<std::string> Deck::unused_keys() const {
  std::vector<std::string> warnings;
  document_->for_each_leaf([&](const std::string& path) {
    if (path.starts_with("parameters.")) {
      // A deck may define spare names, but setting one is likely a slip.
      const std::string name = path.substr(path.find('.') + 1);
      if (document_->assigned.contains(path) && !document_->mentioned.contains(name)) {
        warnings.push_back(document_->where(path) + " has no effect: no formula uses that name");
      }
      return;
    }
    // Switching scheme or shift with --set leaves the other's options behind, which is harmless.
    const bool harmless = path.starts_with("method.") || path == "physics.temperature" ||
                          path.starts_with("accuracy.pilots.");
    const toml::array* list = document_->find(path)->as_array();
    if (harmless || document_->used.contains(path) || (list != nullptr && list->empty())) return;
    warnings.push_back(document_->where(path) + " has no effect in this deck");
  });
  return warnings;
}

}  // namespace wigner

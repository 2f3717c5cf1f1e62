#include "deck/keys.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <functional>
#include <map>

#include "tables/characters.hpp"

namespace wigner {
namespace {

const std::map<std::string, std::vector<std::string>>& key_families() {
  static const std::map<std::string, std::vector<std::string>> families{
      {"<axis>", {"x", "y", "z"}},
      {"<any axis>", {"x", "y", "z", "kx", "ky", "kz"}},
      {"<face>", {"x_min", "x_max", "y_min", "y_max", "z_min", "z_max"}}};
  return families;
}

/// A lost, added or swapped letter counts 1, and a wrong one `wrong_letter`.
std::size_t edit_distance(const std::string& a, const std::string& b, std::size_t wrong_letter) {
  std::vector cost(a.size() + 1, std::vector<std::size_t>(b.size() + 1));
  for (std::size_t i = 0; i <= a.size(); ++i) {
    for (std::size_t j = 0; j <= b.size(); ++j) {
      std::size_t& least = cost[i][j] = i + j;
      if (i == 0 || j == 0) continue;
      least = std::min({cost[i - 1][j] + 1, cost[i][j - 1] + 1,
                        cost[i - 1][j - 1] + (a[i - 1] == b[j - 1] ? 0 : wrong_letter)});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
        least = std::min(least, cost[i - 2][j - 2] + 1);
      }
    }
  }
  return cost[a.size()][b.size()];
}

std::vector<std::string> path_words(const std::string& path) {
  std::vector<std::string> words(1);
  for (const char letter : lower_case(path)) {
    if (is_one_of(letter, "._- ")) {
      words.emplace_back();
    } else {
      words.back() += letter;
    }
  }
  return words;
}

/// Short words, such as units and axes, must be exact: cm2 is not cm3, nor stop step.
bool is_slip(const std::string& typed, const std::string& word) {
  if (word.size() <= 3) return typed == word;
  return edit_distance(typed, word, word.size() <= 4 ? 2 : 1) <= (word.size() <= 7 ? 1 : 2);
}

/// The same words but for slips. Those at the end, which are often a unit, may be left out.
bool is_misspelling(const std::string& typed, const std::string& path) {
  const std::vector<std::string> given = path_words(typed), words = path_words(path);
  if (fmt::to_string(fmt::join(given, "")) == fmt::to_string(fmt::join(words, ""))) return true;
  return std::ranges::count(typed, '.') == std::ranges::count(path, '.') &&
         given.size() <= words.size() &&
         std::equal(given.begin(), given.end(), words.begin(), is_slip);
}

std::string last_part(const std::string& path) { return path.substr(path.rfind('.') + 1); }
std::string table_of(const std::string& path) {
  return path.substr(0, contains(path, ".") ? path.rfind('.') : 0);
}

}  // namespace

bool is_identifier(const std::string& name) {
  return !name.empty() && name.size() <= 64 &&
         std::isalpha(static_cast<unsigned char>(name[0])) != 0 &&
         std::all_of(name.begin(), name.end(),
                     [](unsigned char c) { return std::isalnum(c) != 0 || c == '_'; });
}

KnownKeys::KnownKeys(const Keys& declared) {
  for (const Key& key : declared) add(key);
}

void KnownKeys::add(const Key& key) {
  const std::string& path = key.path;
  for (const auto& [family, members] : key_families()) {
    const std::size_t at = path.find(family);
    if (at == std::string::npos) continue;
    for (const std::string& member : members) {
      add({std::string(path).replace(at, family.size(), member), key.meaning, key.other_names});
    }
    return;
  }
  if (!is_key(path)) keys_.push_back(key);
  for (auto dot = path.find('.'); dot != std::string::npos; dot = path.find('.', dot + 1)) {
    tables_.insert(path.substr(0, dot));
  }
}

bool KnownKeys::is_key(const std::string& path) const {
  return std::any_of(keys_.begin(), keys_.end(), [&](const Key& key) { return key.path == path; });
}

std::string KnownKeys::members(const std::string& table) const {
  const std::string prefix = table.empty() ? "" : table + ".";
  std::vector<std::string> names;
  for (const Key& key : keys_) {
    if (!key.path.starts_with(prefix)) continue;
    const std::string name =
        key.path.substr(prefix.size(), key.path.find('.', prefix.size()) - prefix.size());
    if (std::ranges::count(names, name) == 0) names.push_back(name);
  }
  return fmt::to_string(fmt::join(names, ", "));
}

std::string KnownKeys::advice(const std::string& path) const {
  const std::string typed = path.substr(0, 80);
  Keys known = keys_;
  for (const std::string& table : tables_) {
    if (!is_key(table)) known.push_back({table});
  }
  const std::string name = "," + fmt::to_string(fmt::join(path_words(last_part(typed)), " ")) + ",";
  const bool is_known_below = std::ranges::any_of(keys_, [&](const Key& key) {
    return key.path.starts_with(table_of(typed) + ".") && last_part(key.path) == last_part(typed);
  });
  const std::function<bool(const Key&)> tests[] = {
      [&](const Key& key) {
        return table_of(key.path) == table_of(typed) && contains("," + key.other_names + ",", name);
      },
      [&](const Key& key) {
        return is_misspelling(typed, key.path) &&
               path_words(typed).size() >= path_words(key.path).size();
      },
      [&](const Key& key) { return is_misspelling(typed, key.path); },
      // The right name in the wrong table. In a layer or a barrier a name has a sense of its own.
      [&](const Key& key) {
        return last_part(key.path) == last_part(typed) && std::ranges::count(typed, '.') <= 1 &&
               std::ranges::count(key.path, '.') <= 1 && !is_table(key.path) && !is_known_below;
      }};
  for (const auto& test : tests) {
    if (std::ranges::count_if(known, test) != 1) continue;
    const Key& key = *std::ranges::find_if(known, test);
    return fmt::format("did you mean {}{}?", key.path,
                       key.meaning.empty() ? "" : " (" + key.meaning + ")");
  }
  std::string table = table_of(typed);
  while (!table.empty() && !is_table(table)) table = table_of(table);
  return fmt::format("{} has {}", table.empty() ? "a deck" : table, members(table));
}

}  // namespace wigner

#include "deck/document.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>

#include "tables/characters.hpp"
#include "tables/text.hpp"
#include "wigner/errors.hpp"

namespace wigner {
namespace {

std::string parent_of(const std::string& path) {
  const std::size_t cut = path.find_last_of(".[");
  return cut == std::string::npos ? "" : path.substr(0, cut);
}

/// Calls visit(path, node) down through tables and lists of tables, while it returns true.
template <class Visit>
void walk(toml::table& table, const std::string& prefix, const Visit& visit) {
  for (auto&& [key, node] : table) {
    const std::string path = prefix + std::string(key.str());
    if (!visit(path, node)) continue;
    if (toml::table* inner = node.as_table()) walk(*inner, path + ".", visit);
    if (!node.is_array_of_tables()) continue;
    toml::array& list = *node.as_array();
    for (std::size_t i = 0; i < list.size(); ++i) {
      walk(*list[i].as_table(), fmt::format("{}[{}].", path, i), visit);
    }
  }
}

bool holds_tables(const toml::node& node) { return node.is_table() || node.is_array_of_tables(); }

}  // namespace

std::string without_indices(const std::string& path) {
  std::string plain;
  bool inside = false;
  for (const char c : path) {
    inside = inside || c == '[';
    if (!inside) plain += c;
    inside = inside && c != ']';
  }
  return plain;
}

void Document::parse(const std::string& text) {
  // The parser recurses once for each part of a dotted key, with no limit of its own.
  constexpr int max_dots = 2000;
  int line = 1;
  int dots = 0;
  for (const char c : text) {
    line += static_cast<int>(c == '\n');
    dots = c == '\n' || c == ',' ? 0 : dots + static_cast<int>(c == '.');
    if (dots > max_dots)
      throw InputError(fmt::format("{}:{}: the line nests too deeply", file.string(), line));
  }
  try {
    root = toml::parse(text, file.string());
  } catch (const toml::parse_error& error) {
    throw InputError(
        fmt::format("{}:{}: this is not valid TOML (formulas and words need quotes): {}",
                    file.string(), error.source().begin.line, error.description()));
  }
}

void Document::assign(const std::string& assignment) {
  const std::size_t equals = assignment.find('=');
  const std::string path(trimmed(assignment.substr(0, equals)));
  const bool plain = std::all_of(path.begin(), path.end(), [](unsigned char c) {
    return std::isalnum(c) != 0 ||
           std::string_view("_-.[]").find(static_cast<char>(c)) != std::string::npos;
  });
  if (equals == std::string::npos || path.empty() || path.size() > 200 || !plain ||
      path.back() == '.' || path.front() == '.' || path.find("..") != std::string::npos) {
    throw InputError(
        fmt::format("--set {}: write KEY=VALUE, as in --set grid.x.cells=512", assignment));
  }
  assigned.insert(path);
  const std::string value(trimmed(assignment.substr(equals + 1)));
  toml::table parsed;
  try {
    parsed = toml::parse(normalise_deck("value = " + value, "--set " + path));
  } catch (const toml::parse_error& error) {
    if (value.empty() || std::string_view("[{\"'").find(value.front()) != std::string::npos) {
      fail(path, fmt::format("this is no TOML value: {}", error.description()));
    }
    parsed.insert("value", value);
  }
  put(path, std::move(*parsed.get("value")));
}

void Document::put(const std::string& path, toml::node&& value) {
  const std::string parent = parent_of(path);
  const std::string name = parent.empty() ? path : path.substr(parent.size() + 1);
  if (path.back() == ']') {
    toml::node* list = find(parent);
    if (find(path) == nullptr || list == nullptr)
      fail(path, "the list has no such entry; they count from 0");
    list->as_array()->replace(list->as_array()->cbegin() + std::stol(name), std::move(value));
    return;
  }
  if (!parent.empty() && find(parent) == nullptr) put(parent, toml::table{});
  toml::node* holder = parent.empty() ? &root : find(parent);
  if (holder == nullptr || !holder->is_table()) {
    fail(path, fmt::format("{0} is no table; set it whole, or name an entry of a list as {0}[0]",
                           parent));
  }
  holder->as_table()->insert_or_assign(name, std::move(value));
}

void Document::reject_unknown_keys(const KnownKeys& known) {
  walk(root, "", [&](const std::string& path, toml::node& node) {
    const std::string key = without_indices(path);
    if (key.starts_with("parameters.")) return false;
    if (find(path) != &node || (!known.is_key(key) && !known.is_table(key))) {
      std::string unknown = path;  // of a whole table that --set made, name the key that was typed
      for (const std::string& typed : assigned) {
        if (typed.starts_with(path + ".") && node.source().begin.line == 0) unknown = typed;
      }
      fail(unknown, "unknown key; " + known.advice(without_indices(unknown)));
    }
    const bool is_empty_list = node.is_array() && node.as_array()->empty();
    if (!known.is_key(key) && !holds_tables(node) && !is_empty_list) {
      fail(path, "expected a table with keys such as " + known.members(key));
    }
    return known.is_table(key);
  });
}

void Document::for_each_leaf(const std::function<void(const std::string&)>& visit) {
  walk(root, "", [&](const std::string& path, toml::node& node) {
    if (!holds_tables(node)) visit(path);
    return true;
  });
}

std::string Document::where(const std::string& path) {
  for (std::string above = path; !above.empty(); above = parent_of(above)) {
    if (assigned.contains(above)) return "--set " + path;
  }
  for (std::string above = path; !above.empty(); above = parent_of(above)) {
    const toml::node* node = find(above);
    if (node != nullptr && node->source().begin.line > 0) {
      return fmt::format("{}:{}: {}", file.string(), node->source().begin.line, path);
    }
  }
  return fmt::format("{}: {}", file.string(), path);
}

void Document::fail(const std::string& path, const std::string& message) {
  throw InputError(fmt::format("{}: {}", where(path), message));
}

}  // namespace wigner

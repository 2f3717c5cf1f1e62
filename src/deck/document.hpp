#pragma once

#include <toml++/toml.h>

#include <filesystem>
#include <map>
#include <set>
#include <string>
#include <vector>

#include "core/expression.hpp"
#include "core/units.hpp"
#include "deck/keys.hpp"
#include "parallel/communicator.hpp"

namespace wigner {

/// The state behind a Deck and its Sections. Paths are dotted, with [i] for an entry of a list.
struct Document {
  Document(std::filesystem::path deck_file, const Communicator& communicator)
      : file(std::move(deck_file)), ranks(communicator) {}

  void parse(const std::string& text);
  /// KEY=VALUE, as given to --set.
  void assign(const std::string& assignment);
  void reject_unknown_keys(const KnownKeys& known);

  toml::node* find(const std::string& path) { return root.at_path(path).node(); }
  /// Sets a value, making the tables above it.
  void put(const std::string& path, toml::node&& value);
  /// Calls the visitor with the path of every value that is no table and no list of tables.
  void for_each_leaf(const std::function<void(const std::string&)>& visit);

  /// "file:line: path", or what is known of that.
  std::string where(const std::string& path);
  [[noreturn]] void fail(const std::string& path, const std::string& message);

  /// A number or a formula at this path, as a finite number.
  double evaluate(const std::string& path);
  /// Finds hbar, m and the parameters, in whatever order they refer to each other.
  void resolve_constants();

  std::filesystem::path file;
  Communicator ranks;
  toml::table root;
  Units units;
  Constants constants;
  std::set<std::string> assigned;   ///< by --set
  std::set<std::string> defaulted;  ///< filled in by a reader
  std::set<std::string> mentioned;  ///< the names that formulas have used
  std::vector<std::filesystem::path> other_files;
  std::map<std::string, std::string> file_summaries;  ///< by the path of the key
  /// What the readers took from each path, in a form that does not depend on its spelling.
  std::map<std::string, std::string> used;

 private:
  void resolve(const std::string& name);

  std::set<std::string> resolving_;
};

/// Leaves out the [i] parts.
std::string without_indices(const std::string& path);

}  // namespace wigner

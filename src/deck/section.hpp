#pragma once

#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "core/expression.hpp"
#include "core/grid.hpp"
#include "parallel/communicator.hpp"
#include "wigner/errors.hpp"

namespace wigner {

struct Document;

/// A function of x and t from a deck.
struct Formula {
  SpaceFunction function;
  bool depends_on_time = false;
};

/// One table of a deck, which need not be there. A key with no fallback is required; a fallback
/// that gets used goes into the resolved deck. Bad values throw InputError with file, line and key.
class Section {
 public:
  Section(std::shared_ptr<Document> document, std::string path)
      : document_(std::move(document)), path_(std::move(path)) {}

  bool exists() const;
  bool has(const std::string& key) const;
  bool is_list(const std::string& key) const;
  bool is_text(const std::string& key) const;
  bool is_table(const std::string& key) const;
  Section section(const std::string& key) const;
  /// The entries of a list of tables; none if the key is absent.
  std::vector<Section> sections(const std::string& key) const;

  double number(const std::string& key, std::optional<double> fallback = {}) const;
  double positive(const std::string& key, std::optional<double> fallback = {}) const;
  double non_negative(const std::string& key, std::optional<double> fallback = {}) const;
  Index integer(const std::string& key, Index least, Index most,
                std::optional<Index> fallback = {}) const;
  bool flag(const std::string& key, bool fallback) const;
  std::string text(const std::string& key, const std::optional<std::string>& fallback = {}) const;
  /// The position of the word among the names.
  int choice(const std::string& key, const std::vector<std::string>& names,
             const std::optional<std::string>& fallback = {}) const;

  /// The keys of a list's entries, for the calls above. A lone value counts as a list of one.
  std::vector<std::string> entries(const std::string& key) const;
  std::vector<double> numbers(const std::string& key) const;
  /// One number per axis. If `shared`, a lone number serves them all.
  Point per_axis(const std::string& key, int dimension, bool shared = false) const;

  /// A number, or a formula in these variables. The functions below are built on it, and throw
  /// InputError wherever their value is not finite.
  Expression expression(const std::string& key, const std::vector<std::string>& variables) const;
  Formula space_function(const std::string& key, int dimension, bool may_use_time) const;
  PhaseFunction phase_function(const std::string& key, int dimension, bool may_use_x = true) const;

  /// A file's absolute path. Paths in a deck are relative to it; those of --set may also be
  /// relative to the working folder.
  std::filesystem::path file(const std::string& key) const;
  /// Lets this stand for the key's value when a restart compares decks.
  void identify(const std::string& key, const std::string& value) const;
  /// Keeps a line that tells the user how the key's file was read.
  void summarise(const std::string& key, const std::string& summary) const;

  const Communicator& ranks() const;
  std::string where(const std::string& key) const;
  [[noreturn]] void fail(const std::string& key, const std::string& message) const;
  /// Runs the work, and blames the key for any InputError.
  template <class Work>
  auto blame(const std::string& key, const Work& work) const {
    try {
      return work();
    } catch (const InputError& error) {
      fail(key, error.what());
    }
  }

 private:
  std::string path_of(const std::string& key) const;
  template <class Value>
  void fill_in(const std::string& key, const std::optional<Value>& fallback) const;

  std::shared_ptr<Document> document_;
  std::string path_;
};

}  // namespace wigner

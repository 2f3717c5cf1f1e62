#pragma once

#include <filesystem>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "core/units.hpp"
#include "deck/keys.hpp"
#include "deck/section.hpp"
#include "parallel/communicator.hpp"

namespace wigner {

using Warnings = std::vector<std::string>;

/// The values that define a run's physics and numerics, against which a restart is checked.
struct Fingerprint {
  /// One "key = value" line each. Files count by their contents, formulas by their parameters too.
  std::string text;
  /// Keys that the user did not give. A checkpoint that predates one of them is still good.
  std::vector<std::string> defaults;

  /// Throws InputError, naming the key, unless the earlier run had the same values.
  void require_same_as(const std::string& earlier_text) const;
};

struct Supplied;

/// What a program that calls the solver may give, beyond a command line.
struct FromCaller {
  std::optional<std::string> text;  ///< in place of the file's, which then only lends its name
  std::shared_ptr<const Supplied> supplied;
};

/// A parsed deck with no unknown key. Reading it fills in the defaults. It is the same on all
/// ranks.
class Deck {
 public:
  /// `assignments` are the KEY=VALUE words of --set. Collective.
  Deck(const std::filesystem::path& file, const std::vector<std::string>& assignments,
       const Keys& keys, const Communicator& ranks, const FromCaller& caller = {});

  /// A copy that nothing has read yet, with further KEY=VALUE words, which count as defaults.
  Deck with(const std::vector<std::string>& choices) const;

  Section section(const std::string& name) const { return {document_, name}; }

  /// Those that physics.units names, but for the ħ of scaled units.
  const Units& units() const;

  /// The caller's potential and state, or null.
  const Supplied* supplied() const { return supplied_.get(); }

  /// The value of a dotted key as --set takes it, or nothing if it is absent.
  std::string value_text(const std::string& key) const;

  // These speak of what has been read so far.

  /// The deck as run: running this text gives the same result.
  std::string resolved_text() const;
  /// Keys that start with one of the `free` prefixes are left out.
  Fingerprint fingerprint(const std::vector<std::string>& free = {}) const;
  /// The deck's own file, and those that it names.
  std::vector<std::filesystem::path> input_files() const;
  /// How each table or array was read, by its key.
  const std::map<std::string, std::string>& file_summaries() const;
  /// A warning for each key that was given but has no effect.
  std::vector<std::string> unused_keys() const;

 private:
  void load();
  void resolve();

  std::string text_;
  std::vector<std::string> assignments_;
  std::shared_ptr<const Supplied> supplied_;
  std::shared_ptr<Document> document_;
};

}  // namespace wigner

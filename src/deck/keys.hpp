#pragma once

#include <set>
#include <string>
#include <vector>

namespace wigner {

struct Key {
  /// Dotted. The entries of a list of tables share their keys: `potential.barrier.height`. One part
  /// may be <axis> (x, y, z), <any axis> (also kx, ky, kz) or <face> (x_min … z_max).
  std::string path;
  std::string meaning;
  /// What else people call its last part: in lower case, parted by commas.
  std::string other_names;
};

using Keys = std::vector<Key>;

inline Keys operator+(Keys first, const Keys& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

/// Whether a user may give this name to a parameter or a column.
bool is_identifier(const std::string& name);

/// Every key that a deck may have, but for the user's own under `parameters`.
class KnownKeys {
 public:
  explicit KnownKeys(const Keys& declared);

  /// With their families spelt out, each once.
  const Keys& list() const { return keys_; }
  bool is_key(const std::string& path) const;
  /// Whether keys lie below this path.
  bool is_table(const std::string& path) const { return tables_.contains(path); }
  /// For an unknown path: the key that it stands for if there is no doubt, or else the keys of
  /// its table. A key that merely looks alike may mean something else, and is never suggested.
  std::string advice(const std::string& path) const;
  /// What lies directly below a table, parted by commas. The top one is "".
  std::string members(const std::string& table) const;

 private:
  void add(const Key& key);

  Keys keys_;
  std::set<std::string> tables_{"parameters"};
};

}  // namespace wigner

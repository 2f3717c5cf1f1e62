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
};

using Keys = std::vector<Key>;

inline Keys operator+(Keys first, const Keys& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

/// Every key that a deck may have, but for the user's own under `parameters`.
class KnownKeys {
 public:
  explicit KnownKeys(const Keys& declared);

  /// With their families spelt out, each once.
  const Keys& list() const { return keys_; }
  bool is_key(const std::string& path) const;
  /// Whether keys lie below this path.
  bool is_table(const std::string& path) const { return tables_.contains(path); }
  /// The key or table that was most likely meant.
  std::string nearest(const std::string& path) const;

 private:
  void add(const Key& key);

  Keys keys_;
  std::set<std::string> tables_{"parameters"};
};

}  // namespace wigner

#include "deck/keys.hpp"

#include <algorithm>
#include <cctype>
#include <map>
#include <numeric>

namespace wigner {
namespace {

const std::map<std::string, std::vector<std::string>>& key_families() {
  static const std::map<std::string, std::vector<std::string>> families{
      {"<axis>", {"x", "y", "z"}},
      {"<any axis>", {"x", "y", "z", "kx", "ky", "kz"}},
      {"<face>", {"x_min", "x_max", "y_min", "y_max", "z_min", "z_max"}}};
  return families;
}

std::size_t edit_distance(const std::string& a, const std::string& b) {
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const unsigned char letter : a) {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 1; j < row.size(); ++j) {
      const std::size_t replaced = diagonal + (std::tolower(letter) == b[j - 1] ? 0 : 1);
      diagonal = row[j];
      row[j] = std::min({replaced, row[j] + 1, row[j - 1] + 1});
    }
  }
  return row.back();
}

std::string last_part(const std::string& path) { return path.substr(path.rfind('.') + 1); }

}  // namespace

KnownKeys::KnownKeys(const Keys& declared) {
  for (const Key& key : declared) add(key);
}

void KnownKeys::add(const Key& key) {
  const std::string& path = key.path;
  for (const auto& [family, members] : key_families()) {
    const std::size_t at = path.find(family);
    if (at == std::string::npos) continue;
    for (const std::string& member : members) {
      add({std::string(path).replace(at, family.size(), member), key.meaning});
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

std::string KnownKeys::nearest(const std::string& path) const {
  const std::string typed = path.substr(0, 80);
  std::vector<std::string> known;
  for (const Key& key : keys_) known.push_back(key.path);
  known.insert(known.end(), tables_.begin(), tables_.end());
  const auto cost = [&](const std::string& key) {
    // The right name in the wrong table is as likely as a slip of a letter or two.
    const std::size_t distance = edit_distance(typed, key);
    return std::pair(
        last_part(key) == last_part(typed) ? std::min<std::size_t>(distance, 2) : distance,
        distance);
  };
  return *std::min_element(known.begin(), known.end(),
                           [&](const auto& a, const auto& b) { return cost(a) < cost(b); });
}

}  // namespace wigner

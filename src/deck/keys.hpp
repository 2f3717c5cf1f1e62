#pragma once

#include <string>
#include <vector>

namespace wigner {

/// Every key of a deck as a dotted path, but for the user's own under `parameters`. The entries of
/// a list of tables share their keys: `potential.barrier.height`.
const std::vector<std::string>& deck_keys();

bool is_deck_key(const std::string& path);
/// Whether keys lie below this path.
bool is_deck_table(const std::string& path);
/// The known key or table that was most likely meant.
std::string nearest_deck_key(const std::string& path);

}  // namespace wigner

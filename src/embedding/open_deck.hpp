#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "deck/deck.hpp"

namespace wigner {

/// A deck of any kind, which notes what the caller supplies. Collective.
Deck open_deck(const std::filesystem::path& file, std::vector<std::string> settings,
               const FromCaller& caller, const Communicator& ranks);

}  // namespace wigner

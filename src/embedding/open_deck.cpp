#include "embedding/open_deck.hpp"

#include "device/studies/keys.hpp"
#include "physics/model/supplied.hpp"

namespace wigner {

Deck open_deck(const std::filesystem::path& file, std::vector<std::string> settings,
               const FromCaller& caller, const Communicator& ranks) {
  const auto notes = caller.supplied ? caller.supplied->settings() : std::vector<std::string>{};
  settings.insert(settings.end(), notes.begin(), notes.end());
  Deck deck(file, settings, program_keys(), ranks, caller);
  if (!notes.empty() && deck.section("device").exists()) {
    throw InputError(
        "a [device] takes its potential and its state from its layers, so neither can be given");
  }
  return deck;
}

}  // namespace wigner

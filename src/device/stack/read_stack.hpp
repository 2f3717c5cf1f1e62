#pragma once

#include "deck/deck.hpp"
#include "device/stack/stack.hpp"

namespace wigner {

Stack read_stack(const Deck& deck);

}  // namespace wigner

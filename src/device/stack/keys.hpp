#pragma once

#include "deck/keys.hpp"

namespace wigner {

/// The keys that describe a stack.
Keys stack_keys();

}  // namespace wigner

#pragma once

#include "deck/keys.hpp"

namespace wigner {

/// Those of a run, and those of [device].
Keys program_keys();

}  // namespace wigner

#pragma once

#include "cli/arguments.hpp"

namespace wigner {

/// Carries out a command, for the program or for Python. Collective.
void execute(const Arguments& arguments, const FromCaller& caller, const Communicator& ranks,
             PhaseClock& clock);

}  // namespace wigner

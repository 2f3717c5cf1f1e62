#pragma once

#include "device/studies/sweep.hpp"

namespace wigner {

/// Writes the transmission, the resonances, the bands and the local density of states at each bias.
/// The root does the work, which takes seconds. Collective.
void run_spectrum(const Sweep& sweep, const RunOptions& options, const Communicator& ranks,
                  PhaseClock& clock);

}  // namespace wigner

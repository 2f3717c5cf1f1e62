#pragma once

#include <memory>

#include "simulation/job.hpp"
#include "simulation/reporter.hpp"

namespace wigner {

// Both are collective.

/// The solver at step 0. Throws InputError if the exact δV proves the step unstable after all.
std::unique_ptr<Solver> start_afresh(const Job& job, const Communicator& ranks, PhaseClock& clock);

/// The solver at the newest whole checkpoint of the folder. Throws InputError if there is none, or
/// if the deck has changed in a way that the run cannot follow; RunError for a read error. Either
/// leaves the folder as it is.
std::unique_ptr<Solver> start_from_checkpoint(const Job& job, const Fingerprint& settings,
                                              const OutputFolder& folder, const Communicator& ranks,
                                              PhaseClock& clock, Reporter& reporter);

}  // namespace wigner

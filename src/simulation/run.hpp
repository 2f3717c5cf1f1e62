#pragma once

#include "simulation/job.hpp"
#include "simulation/summary.hpp"

namespace wigner {

/// Runs a job until it ends or is told to stop, and leaves its results in the options' folder.
/// Throws InputError before anything is written, and RunError afterwards. Collective.
Summary run(const Job& job, const RunOptions& options, const Communicator& ranks,
            PhaseClock& clock);

}  // namespace wigner

#pragma once

#include <optional>

#include "simulation/job.hpp"
#include "simulation/reporter.hpp"

namespace wigner {

/// Throws InputError, before any field is allocated, for a job that does not fit in memory or
/// whose step is unstable. Gives the job's warnings, and returns the stiffness that it found.
/// With `planned_ranks` the job is meant for another machine, so this one's memory does not count.
/// Collective.
Stiffness preflight(const Job& job, const Communicator& ranks, Reporter& reporter,
                    std::optional<int> planned_ranks = {});

/// Says what a job would do on this many ranks: its grid, steps, memory and stability limit.
void describe(const Job& job, const Stiffness& stiffness, int ranks, Reporter& reporter);

}  // namespace wigner

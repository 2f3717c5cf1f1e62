#pragma once

#include "io/checkpoint.hpp"
#include "simulation/job.hpp"

namespace wigner {

// All are collective, and change nothing.

/// What a restart must leave as it is: the deck's values, and the contents of an initial snapshot
/// that still acts on the run.
Fingerprint settings_of(const Job& job, const Communicator& ranks);

/// Throws InputError, naming the key, unless the job can go on from this checkpoint.
void require_same_inputs(const Job& job, const Fingerprint& settings,
                         const CheckpointHeader& header, const OutputFolder& folder,
                         const Communicator& ranks);

/// Throws InputError if a series or a column would change its meaning under one name.
void require_same_outputs(const Job& job, Solver& solver, const OutputFolder& folder);

}  // namespace wigner

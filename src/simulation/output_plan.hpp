#pragma once

#include "io/output_folder.hpp"
#include "simulation/job.hpp"

namespace wigner {

/// All that a run of the job is going to write. It refers to the job.
OutputPlan output_plan(const Job& job, const Fingerprint& settings);

}  // namespace wigner

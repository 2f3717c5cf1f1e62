#pragma once

#include "simulation/job.hpp"

namespace wigner {

/// The columns that output.observables and [[output.columns]] ask for. Most take a pass over w,
/// so a deck that asks for none gets none.
ExtraObservables read_further_observables(const Deck& deck, Problem& problem);

}  // namespace wigner

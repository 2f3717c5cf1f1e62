#pragma once

#include "accuracy/request.hpp"
#include "accuracy/tail.hpp"

namespace wigner {

/// The tails of the initial state, with what the inflow brings, from grids that zoom in on it until
/// they hold it down to about this share of its peak. Throws InputError if none does. Collective.
PerSide<Tail> survey_initial_state(const Request& request, double share);

}  // namespace wigner

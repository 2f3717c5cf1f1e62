#pragma once

#include <string>

#include "accuracy/request.hpp"
#include "accuracy/tail.hpp"

namespace wigner {

/// The tails of the initial state, with what the inflow brings, from grids that zoom in on it until
/// they hold it down to about this share of its peak. Throws InputError if none does. Collective.
PerSide<Tail> survey_initial_state(const Request& request, double share);

/// Widens the plan until the initial state accepts its grid, as an eigenstate may not. Throws the
/// first refusal if it never does. Collective.
void make_room_for_state(const Request& request, Plan& plan);

/// The most by which a feed differs from the initial w at its face, as a share of their peak.
struct FeedJump {
  std::string face;
  double share = 0;
};

/// On the plan's grid. Collective.
FeedJump jump_at_inflow(const Request& request, const Plan& plan);

}  // namespace wigner

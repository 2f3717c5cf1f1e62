#pragma once

#include "accuracy/request.hpp"
#include "accuracy/tail.hpp"

namespace wigner {

/// A plan whose sides should err by about this share, from the initial state's tails and from
/// classical trajectories. It knows nothing of tunnelling, mean fields or baths.
Plan first_estimate(const Request& request, const PerSide<Tail>& initial, double share,
                    Index least_steps);

}  // namespace wigner

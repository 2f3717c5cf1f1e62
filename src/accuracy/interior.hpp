#pragma once

#include "accuracy/request.hpp"
#include "accuracy/tail.hpp"

namespace wigner {

/// Sets the plan's domain and absorbing layers along an axis, where the deck leaves them out.
/// Between the layers lie the initial state, whatever in the potential scatters, and the `turns`,
/// which are the furthest reaches from which its particles come back.
void place_layers(const Request& request, const PerSide<Tail>& initial,
                  const PerSide<double>& turns, int axis, Plan& plan);

}  // namespace wigner

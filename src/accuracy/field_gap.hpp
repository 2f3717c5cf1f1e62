#pragma once

#include <functional>

#include "accuracy/request.hpp"

// Absorbing layers err by what they take that should have come back, and by the coherences that
// they cut. No tail shows either, so a pilot moves them out and compares.
namespace wigner {

/// The same nodes and more: the layers lie further out, and longer coherences are kept. Collective.
Problem with_layers_further_out(const Request& request, const Plan& plan, const Problem& problem);

/// The largest gap between the two densities within the near layers, as a share of the peak. `poll`
/// is called with each step, and may throw on all ranks. Collective.
double gap_between_layers(const Communicator& ranks, const Problem& near, const Problem& far,
                          const std::function<void(Index step)>& poll);

}  // namespace wigner

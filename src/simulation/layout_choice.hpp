#pragma once

#include <string>

#include "core/phase_clock.hpp"
#include "simulation/reporter.hpp"
#include "simulation/step_cost.hpp"

namespace wigner {

/// The layout that the word after --layout stands for: "k", "auto", or the blocks along each axis,
/// as in "4x2". Throws InputError, with the cure, for one that the grid or the ranks rule out.
Layout choose_layout(const std::string& word, const Problem& problem, const Allocation& allocation);

/// Says what the problem's layout costs, beside the k layout and the automatic one.
void describe_layouts(const Problem& problem, const Allocation& allocation, Reporter& reporter);

/// Warns if the steps so far have spent most of their time on the network. Collective.
void advise_on_layout(const Problem& problem, const Communicator& ranks, PhaseClock& clock,
                      Reporter& reporter);

}  // namespace wigner

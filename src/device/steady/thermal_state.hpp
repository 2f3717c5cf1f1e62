#pragma once

#include <functional>

#include "device/stationary/problem.hpp"
#include "device/steady/transverse.hpp"

namespace wigner {

/// w in thermal equilibrium, in any normalisation, from the eigenstates of a box that is wider than
/// the grid. Unlike a ballistic state it fills the states below the contacts' band edges.
/// `electrostatic` is added to each channel's band.
Matrix thermal_state(const StationaryProblem& problem, const ChannelRule& rule,
                     const std::function<double(double u)>& electrostatic, double fermi_level);

}  // namespace wigner

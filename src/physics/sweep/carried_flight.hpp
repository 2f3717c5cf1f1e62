#pragma once

#include "physics/sweep/operators.hpp"
#include "transport/settings.hpp"

namespace wigner {

/// The flight of a splitting whose operators move k or contract x. A drift at its velocity, then
/// the contraction and the flows over the whole step, take each point to where they all act
/// together would take it: the velocity is the mean of e^(γs) v(k(s)) over the step. The operators
/// outlive it.
TransportSettings carried_flight(const TransportSettings& free, const Operators& operators,
                                 double step);

}  // namespace wigner

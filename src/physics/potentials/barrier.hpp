#pragma once

#include <array>
#include <memory>
#include <optional>

#include "deck/deck.hpp"
#include "physics/model/potential.hpp"

namespace wigner {

/// A box of constant height. Along an axis with no interval it has no ends.
struct Barrier {
  std::array<std::optional<Interval>, max_dimension> extent;
  double height = 0;
  std::array<bool, max_dimension> repeats{true, true,
                                          true};  ///< along each axis, if it is periodic
};

/// Summing the exact Wigner kernel of a sharp edge over the k grid is the same as cutting off the
/// edge's wavenumbers at q, which turns it into Si(q(x − a))/π. Here q = bandwidth · k_max, with
/// k_max half the length of the k axis.
std::shared_ptr<const Potential> barrier_potential(const Barrier& barrier, const Grid& grid,
                                                   double bandwidth);

/// That of sharp edges and point charges.
double read_bandwidth(const Deck& deck);

/// Si(x) = ∫ sin(t)/t dt from 0 to x.
double sine_integral(double x);

}  // namespace wigner

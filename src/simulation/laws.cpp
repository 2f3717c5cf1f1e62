#include "simulation/laws.hpp"

#include <algorithm>
#include <cmath>

namespace wigner {
namespace {

/// Whether the kinetic energy that is measured is the one that the velocity belongs to.
bool moves_as_measured(const Problem& problem) {
  const Mesh& waves = problem.grid.k;
  for (Index node = 0; node < waves.size(); ++node) {
    const Point given = problem.transport.velocity(waves.point(node));
    const Point usual = problem.material.velocity(waves.point(node));
    for (int axis = 0; axis < waves.dimension(); ++axis) {
      if (std::abs(given[axis] - usual[axis]) > 1e-9 * std::abs(usual[axis])) return false;
    }
  }
  return true;
}

}  // namespace

Laws laws_of(const Problem& problem) {
  if (std::ranges::count(problem.transport.boundaries, Boundary::inflow) > 0) return {};
  const bool closed = !problem.collisions;
  const bool is_ring = problem.grid.x.fully_periodic();
  return {.keeps_mass = true,
          .keeps_energy = closed && moves_as_measured(problem) &&
                          (!problem.poisson || (is_ring && !problem.absorber.any())),
          .keeps_square = closed && problem.coherence_absorber == 0,
          .bounds_square = closed,
          .bounds_purity = true};
}

}  // namespace wigner

// Free flight at a given velocity v(k), in place of ħk/m.

#include <cmath>

#include <fmt/format.h>

#include "physics/terms/terms.hpp"

namespace wigner {
namespace {

/// Whether the kinetic energy that is measured is the one that the velocity belongs to.
bool moves_as_measured(const Model& model) {
  const Mesh& waves = model.grid.k;
  for (Index node = 0; node < waves.size(); ++node) {
    const Point given = model.transport.velocity(waves.point(node));
    const Point usual = model.material.velocity(waves.point(node));
    for (int axis = 0; axis < waves.dimension(); ++axis) {
      if (std::abs(given[axis] - usual[axis]) > 1e-9 * std::abs(usual[axis])) return false;
    }
  }
  return true;
}

void read_velocity(const Reading& reading) {
  const Section physics = reading.deck.section("physics");
  const int dimension = reading.model.grid.dimension();
  if (!physics.has("velocity")) return;
  std::vector<PhaseFunction> components;
  for (const std::string& entry : physics.entries("velocity")) {
    components.push_back(physics.phase_function(entry, dimension, false));
  }
  if (std::ssize(components) != dimension) {
    physics.fail("velocity",
                 fmt::format("give a list of {} formulas, one per space axis", dimension));
  }
  reading.model.transport.velocity = [components](const Point& k) {
    Point velocity{};
    for (std::size_t axis = 0; axis < components.size(); ++axis)
      velocity[axis] = components[axis]({}, k);
    return velocity;
  };
  // The energy that a run reports stays that of the parabolic band.
  reading.model.terms.push_back(
      {.name = "physics.velocity",
       .invariants = {.energy = moves_as_measured(reading.model), .physical = false},
       .bends_flight = true});
}

}  // namespace

TermKind velocity_kind() {
  return {{{"physics.velocity", "v(k) in place of hbar k/m"}}, read_velocity};
}

}  // namespace wigner

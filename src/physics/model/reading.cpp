#include "physics/model/reading.hpp"

#include <algorithm>

namespace wigner {

Keys material_keys() {
  return {
      {"physics.units", "the unit system"},
      {"physics.hbar", "in scaled units only"},
      {"physics.mass", "in electron masses; a list gives one per axis"},
      {"physics.temperature", "for Fokker-Planck collisions and thermal distributions"},
  };
}

void read_material(const Deck& deck, Model& model) {
  const Section physics = deck.section("physics");
  const int dimension = model.grid.dimension();
  Material& material = model.material;
  material.units = deck.units();
  if (material.units.scaled) {
    material.units.hbar = physics.positive("hbar");
  } else if (physics.has("hbar")) {
    physics.fail("hbar", "is fixed in " + physics.text("units") +
                             " units; remove it, or set physics.units = \"scaled\"");
  }
  for (const std::string& entry : physics.entries("mass")) physics.positive(entry, 1);
  const Point mass = physics.per_axis("mass", dimension, true);
  for (int axis = 0; axis < max_dimension; ++axis) {
    material.mass[axis] = material.units.mass_of(mass[std::min(axis, dimension - 1)]);
  }
  if (physics.has("temperature")) material.temperature = physics.positive("temperature");

  model.transport.velocity = [material](const Point& k) { return material.velocity(k); };
}

void require_temperature(const Deck& deck, const std::string& user) {
  const Section physics = deck.section("physics");
  if (!physics.has("temperature")) physics.fail("temperature", "is missing; add it for " + user);
}

Interval read_interval(const Section& section, const std::string& key) {
  const std::vector<double> ends = section.numbers(key);
  if (ends.size() != 2 || ends[0] >= ends[1])
    section.fail(key, "expected [from, to] with from below to");
  return {ends[0], ends[1]};
}

}  // namespace wigner

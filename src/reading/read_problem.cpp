#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "reading/readers.hpp"

namespace wigner {

Problem read_problem(const Deck& deck, Warnings& warnings) {
  Problem problem;
  read_grid(deck, problem);
  read_physics(deck, problem);
  read_time(deck, problem, warnings);
  read_method(deck, problem);
  check_flight(deck, problem);
  read_inflow(deck, problem);
  read_absorbers(deck, problem, warnings);
  read_initial(deck, problem);
  read_potential(deck, problem);
  read_collisions(deck, problem);
  read_poisson(deck, problem, warnings);
  check_method(deck, problem);
  return problem;
}

void read_physics(const Deck& deck, Problem& problem) {
  const Section physics = deck.section("physics");
  const int dimension = problem.grid.dimension();
  Material& material = problem.material;
  if (physics.text("units") == "scaled") {
    material.units = Units::scaled_with(physics.positive("hbar"));
  } else if (physics.has("hbar")) {
    physics.fail("hbar", "is fixed in nano units; remove it, or set physics.units = \"scaled\"");
  }
  for (const std::string& entry : physics.entries("mass")) physics.positive(entry, 1);
  const Point mass = physics.per_axis("mass", dimension, true);
  for (int axis = 0; axis < max_dimension; ++axis) {
    material.mass[axis] = material.units.electron_mass * mass[std::min(axis, dimension - 1)];
  }
  if (physics.has("temperature")) material.temperature = physics.positive("temperature");

  problem.transport.velocity = [material](const Point& k) { return material.velocity(k); };
  if (!physics.has("velocity")) return;
  std::vector<PhaseFunction> components;
  for (const std::string& entry : physics.entries("velocity")) {
    components.push_back(physics.phase_function(entry, dimension, false));
  }
  if (std::ssize(components) != dimension) {
    physics.fail("velocity",
                 fmt::format("give a list of {} formulas, one per space axis", dimension));
  }
  problem.transport.velocity = [components](const Point& k) {
    Point velocity{};
    for (std::size_t axis = 0; axis < components.size(); ++axis)
      velocity[axis] = components[axis]({}, k);
    return velocity;
  };
}

void require_temperature(const Deck& deck, const std::string& user) {
  const Section physics = deck.section("physics");
  if (!physics.has("temperature")) physics.fail("temperature", "is missing; add it for " + user);
}

void read_time(const Deck& deck, Problem& problem, Warnings& warnings) {
  constexpr double max_steps = 1e12;
  const Section time = deck.section("time");
  const double end = time.positive("end");
  problem.step = time.positive("step");
  problem.allow_unstable = time.flag("allow_unstable", false);
  const double ratio = end / problem.step;
  if (ratio > max_steps) {
    time.fail("step", fmt::format("gives {:g} steps, and the limit is {:g}; lengthen it", ratio,
                                  max_steps));
  }
  problem.steps = std::llround(ratio);
  if (problem.steps > 0 && std::abs(ratio - std::round(ratio)) <= std::min(1e-3, 1e-9 * ratio))
    return;
  problem.steps = static_cast<Index>(std::floor(ratio)) + 1;
  const double asked = std::exchange(problem.step, end / static_cast<double>(problem.steps));
  warnings.push_back(
      fmt::format("{} = {:g} does not divide time.end = {:g}; taking {} steps of {:.9g}",
                  time.where("step"), asked, end, problem.steps, problem.step));
}

void read_collisions(const Deck& deck, Problem& problem) {
  const Section table = deck.section("collisions");
  if (!table.exists()) return;
  std::vector<std::string> names;
  for (const CollisionModel& model : collision_models()) names.emplace_back(model.name);
  CollisionSettings settings;
  settings.model = names[table.choice("model", names)];
  settings.tau = table.positive("tau");
  if (settings.model == "relaxation") {
    settings.equilibrium = static_cast<CollisionSettings::Equilibrium>(
        table.choice("equilibrium", {"initial", "maxwellian", "fermi-dirac"}, "initial"));
    if (settings.equilibrium == CollisionSettings::Equilibrium::fermi_dirac) {
      settings.chemical_potential = table.number("chemical_potential");
    }
    settings.simpson = table.choice("quadrature", {"sum", "simpson"}, "sum") == 1;
  }
  for (const Axis& axis : problem.grid.k.axes()) {
    if (settings.simpson && axis.cells % 2 != 0) {
      table.fail("quadrature", "Simpson's rule needs an even number of cells on every k axis");
    }
  }
  if (collision_model(settings.model).needs_temperature(settings)) {
    require_temperature(deck, "these collisions");
  }
  problem.collisions = settings;
}

}  // namespace wigner

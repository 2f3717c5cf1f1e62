#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <memory>

#include "physics/model/fermi_dirac.hpp"
#include "reading/readers.hpp"

namespace wigner {
namespace {

PhaseFunction read_contact(const Deck& deck, const Section& face, const Problem& problem) {
  require_temperature(deck, "a Fermi-Dirac contact");
  if (face.has("density") == face.has("chemical_potential")) {
    face.fail("type", "a Fermi-Dirac contact needs either density or chemical_potential");
  }
  const Material& material = problem.material;
  if (material.band)
    face.fail("type", "a Fermi-Dirac contact has a parabolic band; give its w as a formula");
  const Units& units = material.units;
  if (face.has("density") &&
      !implausibility(Quantity::density, {face.positive("density")}, units).empty()) {
    face.fail("density", fmt::format("is per {}^3, where 1e18 per cm^3 is {:.3g}; convert it",
                                     units.length, 1e-3 / working_size(Quantity::density, units)));
  }
  const double level = face.has("density")
                           ? chemical_potential_for(material, face.positive("density"))
                           : face.number("chemical_potential");
  // A face has many nodes for each k, and in two dimensions each value is an integral.
  const auto last = std::make_shared<std::pair<Point, double>>(Point{NAN}, 0);
  return
      [material, level, last, dimension = problem.grid.dimension()](const Point&, const Point& k) {
        if (k != last->first) *last = {k, fermi_dirac(material, dimension, level, k)};
        return last->second;
      };
}

/// Checks the layers' widths and sets their strengths.
void read_layers(const Section& table, const Point& speeds, Problem& problem, Warnings& warnings) {
  const Grid& grid = problem.grid;
  AbsorberSettings& absorber = problem.absorber;
  absorber.widths = table.per_axis("width", grid.dimension(), true);
  for (int axis = 0; axis < grid.dimension(); ++axis) {
    const double width = absorber.widths[axis];
    if (width < 0 || 2 * width >= grid.x[axis].length()) {
      table.fail("width", fmt::format("is {:g} along {}; give 0, or up to half the domain", width,
                                      space_names[axis]));
    }
    if (width == 0) continue;
    if (width < 8 * grid.x[axis].spacing() || width < 2 * speeds[axis] * problem.step) {
      warnings.push_back(
          fmt::format("{} is under 8 cells, or under 2 steps of the fastest flight, along {}; the "
                      "layer may leak",
                      table.where("width"), space_names[axis]));
    }
    absorber.strengths[axis] =
        table.has("strength") ? table.positive("strength") : opaque_strength(width, speeds[axis]);
  }
}

}  // namespace

Keys boundary_keys() {
  return {
      {"inflow.<face>.type", "initial, fermi-dirac or expression"},
      {"inflow.<face>.chemical_potential", "of a Fermi-Dirac contact, from its band edge"},
      {"inflow.<face>.density", "of a Fermi-Dirac contact, per volume"},
      {"inflow.<face>.w", "a formula in x and k"},
      {"absorber.width", "of an absorbing layer inside each face"},
      {"absorber.strength", "the decay rate at the face"},
  };
}

void read_inflow(const Deck& deck, Problem& problem) {
  const int dimension = problem.grid.dimension();
  for (int axis = 0; axis < max_dimension; ++axis) {
    for (const int side : {0, 1}) {
      const Section face = deck.section("inflow").section(face_name(axis, side));
      if (problem.transport.boundaries[axis] != Boundary::inflow) {
        if (face.exists())
          face.fail("", fmt::format("needs boundary.{} = \"inflow\"", space_names[axis]));
        continue;
      }
      const int type = face.choice("type", {"initial", "fermi-dirac", "expression"},
                                   face.has("w") ? "expression" : "initial");
      PhaseFunction& feed = problem.transport.feeds[axis][side];
      if (type == 1) feed = read_contact(deck, face, problem);
      if (type == 2) feed = face.phase_function("w", dimension);
    }
  }
}

void check_flight(const Deck& deck, const Problem& problem) {
  const Point speeds = top_speeds(problem.grid.k, problem.transport.velocity);
  constexpr double max_cells_per_step = 1e4;
  for (int axis = 0; axis < problem.grid.dimension(); ++axis) {
    const double cells = speeds[axis] * problem.step / problem.grid.x[axis].spacing();
    const double limit = problem.transport.shift == ShiftKind::upwind ? max_cells_per_step : 1e9;
    if (!(cells <= limit)) {
      deck.section("time").fail(
          "step", fmt::format("moves the fastest k by {:.3g} cells, and the limit is {:g}; "
                              "shorten it",
                              cells, limit));
    }
  }
}

void read_absorbers(const Deck& deck, Problem& problem, Warnings& warnings) {
  const Section table = deck.section("absorber");
  if (!table.exists()) return;
  read_layers(table, top_speeds(problem.grid.k, problem.transport.velocity), problem, warnings);
}

}  // namespace wigner

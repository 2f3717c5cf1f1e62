#include "physics/terms/poisson.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <memory>
#include <utility>

#include "physics/terms/mean_field.hpp"
#include "physics/terms/terms.hpp"

namespace wigner {
namespace {

struct Layer {
  Interval extent;
  double value;
};

std::vector<Layer> read_layers(const Section& table, const std::string& key) {
  std::vector<Layer> layers;
  for (const Section& entry : table.sections("layers")) {
    const Interval extent = read_interval(entry, "x");
    if (!entry.has(key)) continue;
    for (const Layer& other : layers) {
      if (extent.from < other.extent.to && other.extent.from < extent.to) {
        entry.fail("x", "overlaps an earlier layer; let them meet at most");
      }
    }
    layers.push_back({extent, key == "permittivity" ? entry.positive(key) : entry.number(key)});
  }
  return layers;
}

void warn_of_outside_layers(const Section& table, const Axis& axis, Warnings& warnings) {
  for (const Section& entry : table.sections("layers")) {
    const Interval extent = read_interval(entry, "x");
    if (extent.to > axis.min && extent.from < axis.max) continue;
    warnings.push_back(
        fmt::format("{} lies outside the domain and has no effect; move it to "
                    "within {:g} to {:g}, or remove it",
                    entry.where("x"), axis.min, axis.max));
  }
}

/// How much of the cell around x a layer fills. A cell ends at a face, but wraps round a seam.
double share_of_cell(const Interval& layer, const Axis& axis, double x) {
  const double half = axis.spacing() / 2;
  const auto overlap = [&](const Interval& extent, double centre) {
    return std::max(0.0, std::min({centre + half, extent.to, axis.max}) -
                             std::max({centre - half, extent.from, axis.min}));
  };
  if (!axis.periodic) return overlap(layer, x) / overlap({axis.min, axis.max}, x);
  return (overlap(layer, x - axis.length()) + overlap(layer, x) +
          overlap(layer, x + axis.length())) /
         axis.spacing();
}

/// The layers' values, and the function elsewhere, averaged over the cell around a point.
/// Permittivities in series average as their reciprocals.
SpaceFunction with_layers(SpaceFunction elsewhere, std::vector<Layer> layers, const Axis& axis,
                          bool reciprocal) {
  if (layers.empty()) return elsewhere;
  return [elsewhere = std::move(elsewhere), layers = std::move(layers), axis, reciprocal](
             const Point& x, double time) {
    const auto form = [&](double value) { return reciprocal ? 1 / value : value; };
    const double rest = form(elsewhere(x, time));
    double mean = rest;
    for (const Layer& layer : layers) {
      mean += share_of_cell(layer.extent, axis, x[0]) * (form(layer.value) - rest);
    }
    return form(mean);
  };
}

SpaceFunction read_background(const Section& table, const Reading& reading) {
  if (table.has("background_file")) {
    if (table.has("background")) table.fail("background", "give this or background_file, not both");
    return reading.files.profile(table, "background_file", Quantity::density, reading.model);
  }
  if (!table.has("background")) table.number("background", 0);
  return table.space_function("background", reading.model.grid.dimension(), false).function;
}

SpaceFunction read_permittivity(const Section& table, const Reading& reading) {
  if (!table.has("permittivity")) table.number("permittivity", 1);
  SpaceFunction permittivity =
      table.space_function("permittivity", reading.model.grid.dimension(), false).function;
  const std::vector<double> values = reading.model.grid.x.sample(permittivity, 0);
  if (*std::min_element(values.begin(), values.end()) <= 0) {
    table.fail("permittivity", "must be positive everywhere");
  }
  return permittivity;
}

/// A face does no work if it is earthed, or holds a fixed charge.
bool does_work(const PoissonFace& face, const Mesh& space, int axis, int side) {
  if (face.kind == PoissonFace::Kind::neumann) return false;
  for (Index node = 0; node < space.size(); ++node) {
    const bool is_on_face = space.unflatten(node)[axis] == side * space[axis].cells;
    if (is_on_face && face.value(space.point(node), 0) != 0) return true;
  }
  return false;
}

void read_poisson(const Reading& reading) {
  const Section table = reading.deck.section("poisson");
  if (!table.exists()) return;
  const Mesh& space = reading.model.grid.x;
  warn_of_outside_layers(table, space[0], reading.warnings);
  PoissonProblem poisson;
  bool is_isolated = true;
  poisson.coulomb = reading.model.material.units.coulomb;
  poisson.background = with_layers(read_background(table, reading),
                                   read_layers(table, "background"), space[0], false);
  poisson.permittivity = with_layers(read_permittivity(table, reading),
                                     read_layers(table, "permittivity"), space[0], true);
  for (int axis = 0; axis < max_dimension; ++axis) {
    for (const int side : {0, 1}) {
      const Section face = table.section(face_name(axis, side));
      if (axis >= space.dimension() || space[axis].periodic) {
        if (face.exists())
          face.fail("", "only a bounded axis of the grid has faces; remove this table");
        continue;
      }
      const int kind = face.choice("type", {"dirichlet", "neumann"}, "dirichlet");
      if (!face.has("value")) face.number("value", 0);
      const Formula value = face.space_function("value", space.dimension(), true);
      poisson.faces[axis][side] = {static_cast<PoissonFace::Kind>(kind), value.function};
      is_isolated = is_isolated && !value.depends_on_time &&
                    !does_work(poisson.faces[axis][side], space, axis, side);
    }
  }
  reading.model.terms.push_back(poisson_term(poisson, is_isolated));
}

}  // namespace

EquationTerm poisson_term(const PoissonProblem& problem, bool is_isolated) {
  const auto shared = std::make_shared<const PoissonProblem>(problem);
  const auto solver = [shared](const Slabs& slabs, const std::vector<std::string>& options) {
    return make_poisson_solver(slabs, *shared, options);
  };
  EquationTerm term = mean_field_term("Poisson's equation", solver, 10);
  term.invariants.energy = is_isolated;
  term.poisson = shared;
  return term;
}

TermKind poisson_kind() {
  return {{{"poisson.background", "the density of donors: a number or a formula"},
           {"poisson.background_file", "the same from a table or an HDF5 array"},
           {"poisson.columns", "the columns and units of that table, in place of its header"},
           {"poisson.dataset", "which array of an HDF5 file"},
           {"poisson.permittivity", "relative: a number or a formula"},
           {"poisson.layers.x", "[from, to] of a layer"},
           {"poisson.layers.background", "within that layer"},
           {"poisson.layers.permittivity", "within that layer"},
           {"poisson.<face>.type", "dirichlet or neumann"},
           {"poisson.<face>.value", "V, or its derivative along the axis"}},
          read_poisson};
}

}  // namespace wigner

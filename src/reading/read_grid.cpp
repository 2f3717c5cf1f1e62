#include <fmt/format.h>

#include <cmath>

#include "parallel/decomposition.hpp"
#include "reading/readers.hpp"

namespace wigner {
namespace {

/// A row stays under 1 GiB, so that it can be read or written in one piece.
constexpr Index max_space_nodes = Index{1} << 27;

Axis read_axis(const Section& grid, std::string_view name, bool periodic) {
  const Section table = grid.section(std::string(name));
  if (!table.exists()) {
    table.fail("",
               "is missing; add it as { min = …, max = …, cells = … }, or let accuracy.tolerance "
               "choose it. Axes come in pairs: x "
               "with kx, then y with ky, then z with kz");
  }
  const Axis axis{table.number("min"), table.number("max"),
                  table.integer("cells", 1, max_space_nodes), periodic};
  if (!std::isnormal(axis.spacing()) || axis.spacing() < 0) {
    table.fail("max", fmt::format("is {}; it must be above min = {}", axis.max, axis.min));
  }
  return axis;
}

Mesh checked_mesh(const Section& grid, const std::vector<Axis>& axes, std::string_view name,
                  Index limit) {
  double nodes = 1;
  for (const Axis& axis : axes) nodes *= static_cast<double>(axis.nodes());
  if (nodes > static_cast<double>(limit)) {
    grid.section(std::string(name))
        .fail("cells",
              fmt::format(
                  "the grid has {:.3g} nodes in {}, and its indices allow {}; use fewer cells",
                  nodes, name.size() == 1 ? "space" : "k", limit));
  }
  return Mesh(axes);
}

}  // namespace

Keys grid_keys() {
  return {
      {"grid.<any axis>.min", "the first node"},
      {"grid.<any axis>.max", "the last node, or on a periodic axis the image of the first"},
      {"grid.<any axis>.cells", "a periodic axis has this many nodes, a bounded one has one more"},
      {"boundary.<axis>", "zero, periodic or inflow"},
  };
}

void read_grid(const Deck& deck, Problem& problem) {
  const Section grid = deck.section("grid");
  const Section boundary = deck.section("boundary");
  int dimension = 1;
  for (int axis = 1; axis < max_dimension; ++axis) {
    if (grid.has(std::string(space_names[axis])) || grid.has(std::string(wave_names[axis]))) {
      dimension = axis + 1;
    }
  }
  std::vector<Axis> space;
  std::vector<Axis> waves;
  for (int axis = 0; axis < max_dimension; ++axis) {
    const std::string name(space_names[axis]);
    if (axis >= dimension) {
      if (boundary.has(name))
        boundary.fail(name, "the grid has no such axis; add it, or remove this key");
      continue;
    }
    const auto kind =
        static_cast<Boundary>(boundary.choice(name, {"zero", "periodic", "inflow"}, "zero"));
    problem.transport.boundaries[axis] = kind;
    space.push_back(read_axis(grid, name, kind == Boundary::periodic));
    waves.push_back(read_axis(grid, wave_names[axis], true));
  }
  problem.grid = {checked_mesh(grid, space, "x", max_space_nodes),
                  checked_mesh(grid, waves, "kx", Decomposition::max_rows)};
}

}  // namespace wigner

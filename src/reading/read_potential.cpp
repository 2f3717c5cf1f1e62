#include <algorithm>

#include "reading/readers.hpp"

namespace wigner {
namespace {

Barrier read_barrier(const Section& table, int dimension) {
  Barrier barrier;
  for (int axis = 0; axis < max_dimension; ++axis) {
    const std::string name(space_names[axis]);
    if (!table.has(name)) continue;
    if (axis >= dimension)
      table.fail(name, "the grid has no such axis; add it, or remove this key");
    barrier.extent[axis] = read_interval(table, name);
  }
  if (std::none_of(barrier.extent.begin(), barrier.extent.end(),
                   [](const auto& extent) { return extent.has_value(); })) {
    table.fail("x", "is missing; add it as [from, to]");
  }
  barrier.height = table.number("height");
  return barrier;
}

}  // namespace

void read_potential(const Deck& deck, Problem& problem) {
  const Section table = deck.section("potential");
  const int dimension = problem.grid.dimension();
  if (table.has("expression")) {
    const Formula formula = table.space_function("expression", dimension, true);
    problem.potentials.push_back(function_potential(formula.function, formula.depends_on_time));
  }
  if (table.has("file")) {
    problem.potentials.push_back(
        function_potential(read_profile_file(table, "file", Quantity::energy, problem), false));
  }
  for (const Section& entry : table.sections("barrier")) {
    const double bandwidth = deck.section("method").positive("barrier_bandwidth", 2);
    problem.potentials.push_back(
        barrier_potential(read_barrier(entry, dimension), problem.grid, bandwidth));
  }
}

}  // namespace wigner

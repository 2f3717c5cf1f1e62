#include "physics/terms/mean_field.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "physics/sweep/operators.hpp"
#include "physics/sweep/self_consistent_field.hpp"

namespace wigner {
namespace {

/// The first such term stands for the field that they share.
bool leads_the_field(const Model& model, const std::string& name) {
  return std::ranges::find_if(model.terms, [](const EquationTerm& term) {
           return static_cast<bool>(term.field_solver);
         })->name == name;
}

}  // namespace

EquationTerm mean_field_term(const std::string& name, MakeFieldSolver solver, double slab_arrays) {
  // The field has its window in several copies, and its own arrays on the slab.
  const auto memory = [name, slab_arrays](const Placement& placement) {
    const Grid& grid = placement.model.grid;
    const double share = 1.0 / poisson_team_size(grid.x, placement.ranks);
    Memory held{.profiles = slab_arrays * share};
    if (!leads_the_field(placement.model, name)) return held;
    return held +=
           {.profiles = 5 + 10 * share,
            .doubles = 4 * static_cast<double>(own_field_window(grid, placement.block).size())};
  };
  const auto build = [name](const TermContext& context, Operators& operators) {
    if (leads_the_field(context.model, name))
      operators.mean_fields.push_back(std::make_unique<SelfConsistentField>(context));
  };
  return {.name = name,
          .memory = memory,
          .build = build,
          .is_mean_field = true,
          .field_solver = std::move(solver)};
}

double pair_energy(const Slabs& slabs, std::span<const double> density,
                   std::span<const double> potential) {
  const double sum = std::inner_product(density.begin(), density.end(), potential.begin(), 0.0);
  return slabs.all.sum(sum * slabs.mesh.cell_volume() / 2);
}

}  // namespace wigner

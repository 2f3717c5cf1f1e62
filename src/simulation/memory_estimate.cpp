#include "simulation/memory_estimate.hpp"

#include <algorithm>
#include <cmath>

#include "io/field_file.hpp"
#include "parallel/decomposition.hpp"
#include "parallel/exchange.hpp"
#include "parallel/whole_rows.hpp"
#include "physics/driven_potential.hpp"
#include "physics/self_consistent_field.hpp"
#include "simulation/step_cost.hpp"
#include "stepping/startup.hpp"

namespace wigner {
namespace {

constexpr double program_bytes = 36e6;

/// Arrays the size of the k slab.
double field_count(const Problem& problem, const Block& block) {
  const Method& method = problem.method;
  double count = method.is_adams() ? 1 + method.order + startup_fields(method) : 2;
  for (int axis = 0; axis < problem.grid.dimension(); ++axis) {
    if (problem.transport.boundaries[axis] != Boundary::inflow) continue;
    count += 1 / static_cast<double>(block.nodes(axis));
  }
  return count;
}

/// Arrays the size of the x slab: δV is half of one.
double table_count(const Problem& problem) {
  const bool has_static = !select_by_time_dependence(problem.potentials, false).empty();
  double count = !has_static ? 0 : problem.method.scheme == Scheme::split4 ? 1 : 0.5;
  const auto& collisions = problem.collisions;
  if (collisions && collisions->model == "relaxation" && !problem.initial->is_product() &&
      collisions->equilibrium == CollisionSettings::Equilibrium::initial) {
    count += 1;
  }
  return count;
}

/// The lattice of a time-dependent potential, in its two layouts.
double lattice_doubles(const Problem& problem, const Block& block) {
  if (select_by_time_dependence(problem.potentials, true).empty()) return 0;
  double points = 2;
  for (const LatticeAxis& axis : driven_lattice_axes(problem.grid, block))
    points *= static_cast<double>(axis.points);
  return points;
}

/// The self-consistent potential: its window in three copies, and a solver's slab.
double own_field_doubles(const Problem& problem, const Block& block, int ranks) {
  if (!problem.poisson) return 0;
  const Mesh& space = problem.grid.x;
  return static_cast<double>(4 * own_field_window(problem.grid, block).size() + 5 * space.size() +
                             20 * space.size() / poisson_team_size(space, ranks));
}

/// What blocks hold for each other: spills on their way, and whole rows on loan.
double block_doubles(const Problem& problem, Index rows, int ranks, int threads) {
  const Mesh& space = problem.grid.x;
  const Layout& layout = problem.layout;
  if (layout.count() == 1) return 0;
  const int sources = problem.transport.shift == ShiftKind::fourier ? 1 + problem.method.order : 1;
  return 2 * CostModel(problem, {ranks}).spill_per_rank(layout) *
             Spills::share_in_flight(space, layout, rows, threads) +
         static_cast<double>(whole_rows_doubles(space, layout, rows, sources));
}

}  // namespace

double memory_per_rank(const Problem& problem, int ranks, int threads) {
  const Grid& grid = problem.grid;
  const Block block = problem.layout.largest_block(grid.x);
  const Decomposition decomposition(grid.k.size(), block.size(), ranks / problem.layout.count(),
                                    threads);
  const auto real = [](Index count) { return static_cast<double>(count); };
  const double x_nodes = real(grid.x.size());
  const double k_nodes = real(grid.k.size());
  const double k_slab = real(decomposition.rows_per_rank()) * real(Field::pitch_for(block.size()));
  const double x_slab = real(decomposition.columns_per_rank()) * k_nodes;

  const double tiles = k_nodes * tile_width * (2.5 + (problem.collisions ? 5.5 : 3.5) * threads);
  const double local_rows = grid.dimension() == 1 ? 7 : 4;
  const double rows =
      threads * (problem.transport.shift == ShiftKind::fourier ? 30 * x_nodes
                                                               : local_rows * real(block.size()));
  const double profiles = 6 * x_nodes + own_field_doubles(problem, block, ranks) +
                          14 * real(decomposition.columns_per_rank());
  const double staging = std::min(k_slab, std::max(x_nodes, real(staging_doubles)));
  const double doubles = field_count(problem, block) * k_slab + table_count(problem) * x_slab +
                         real(std::max(transpose_exchange_doubles(decomposition),
                                       shared_exchange_doubles(decomposition))) +
                         lattice_doubles(problem, block) +
                         block_doubles(problem, decomposition.rows_per_rank(), ranks, threads) +
                         tiles + rows + profiles + staging;
  return program_bytes + sizeof(double) * doubles;
}

}  // namespace wigner

#include "simulation/memory_estimate.hpp"

#include <algorithm>
#include <cmath>

#include "io/field_file.hpp"
#include "parallel/decomposition.hpp"
#include "parallel/exchange.hpp"
#include "physics/driven_potential.hpp"
#include "stepping/startup.hpp"

namespace wigner {
namespace {

constexpr double program_bytes = 36e6;

/// Arrays the size of the k slab.
double field_count(const Problem& problem) {
  const Method& method = problem.method;
  double count = method.is_adams() ? 1 + method.order + startup_fields(method) : 2;
  for (int axis = 0; axis < problem.grid.dimension(); ++axis) {
    if (problem.transport.boundaries[axis] != Boundary::inflow) continue;
    count += 1 / static_cast<double>(problem.grid.x[axis].nodes());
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
double lattice_doubles(const Problem& problem) {
  if (select_by_time_dependence(problem.potentials, true).empty()) return 0;
  double points = 2;
  for (const LatticeAxis& axis : driven_lattice_axes(problem.grid))
    points *= static_cast<double>(axis.points);
  return points;
}

}  // namespace

double memory_per_rank(const Problem& problem, int ranks, int threads) {
  const Grid& grid = problem.grid;
  const Decomposition decomposition(grid, ranks, threads);
  const auto real = [](Index count) { return static_cast<double>(count); };
  const double x_nodes = real(grid.x.size());
  const double k_nodes = real(grid.k.size());
  const double k_slab = real(decomposition.rows_per_rank()) * real(Field::pitch_for(grid.x.size()));
  const double x_slab = real(decomposition.columns_per_rank()) * k_nodes;

  const double tiles = k_nodes * tile_width * (2.5 + (problem.collisions ? 5.5 : 3.5) * threads);
  const double local_rows = grid.dimension() == 1 ? 7 : 4;
  const double rows =
      x_nodes * threads * (problem.transport.shift == ShiftKind::fourier ? 30 : local_rows);
  const double profiles =
      x_nodes * (problem.poisson ? 40 : 6) + 14 * real(decomposition.columns_per_rank());
  const double staging = std::min(k_slab, std::max(x_nodes, real(staging_doubles)));
  const double doubles = field_count(problem) * k_slab + table_count(problem) * x_slab +
                         real(std::max(transpose_exchange_doubles(decomposition),
                                       shared_exchange_doubles(decomposition))) +
                         lattice_doubles(problem) + tiles + rows + profiles + staging;
  return program_bytes + sizeof(double) * doubles;
}

}  // namespace wigner

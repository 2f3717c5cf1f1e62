#include "simulation/memory_estimate.hpp"

#include <algorithm>
#include <cmath>

#include "io/field_file.hpp"
#include "parallel/decomposition.hpp"
#include "parallel/exchange.hpp"
#include "parallel/whole_rows.hpp"
#include "physics/sweep/potential_difference.hpp"
#include "simulation/step_cost.hpp"
#include "stepping/schemes.hpp"
#include "transport/spills.hpp"

namespace wigner {
namespace {

constexpr double program_bytes = 36e6;

/// What the scheme, the potentials, the terms and the inflow faces hold.
Memory declared_memory(const Problem& problem, const Block& block, int ranks) {
  Memory memory = problem.method.kind().memory(problem, block);
  memory += difference_memory(problem.potentials, problem.grid, block);
  for (const EquationTerm& term : problem.terms) {
    if (term.memory) memory += term.memory({problem, block, ranks});
  }
  for (int axis = 0; axis < problem.grid.dimension(); ++axis) {
    if (problem.transport.boundaries[axis] != Boundary::inflow) continue;
    memory.fields += 1 / static_cast<double>(block.nodes(axis));
  }
  return memory;
}

/// What blocks hold for each other: spills on their way, and whole rows on loan.
double block_numbers(const Problem& problem, Index rows, int ranks, int threads) {
  const Mesh& space = problem.grid.x;
  const Layout& layout = problem.layout;
  if (layout.count() == 1) return 0;
  const auto terms = static_cast<int>(problem.method.kind().lags(problem.method).front().size());
  const int sources = problem.transport.shift == ShiftKind::fourier ? terms : 1;
  return 2 * CostModel(problem, {ranks}).spill_per_rank(layout) *
             spill_share_in_flight(space, layout, rows, threads) +
         static_cast<double>(whole_rows_numbers(space, layout, rows, sources));
}

}  // namespace

double memory_per_rank(const Problem& problem, int ranks, int threads) {
  const Grid& grid = problem.grid;
  const Precision precision = problem.method.precision;
  const Block block = problem.layout.largest_block(grid.x);
  const Decomposition decomposition(grid.k.size(), block.size(), ranks / problem.layout.count(),
                                    threads, precision);
  const auto real = [](Index count) { return static_cast<double>(count); };
  const double x_nodes = real(grid.x.size());
  const double k_nodes = real(grid.k.size());
  const double k_slab =
      real(decomposition.rows_per_rank()) * real(Field::pitch_for(block.size(), precision));
  const double x_slab = real(decomposition.columns_per_rank()) * k_nodes;

  const Memory declared = declared_memory(problem, block, ranks);
  const double tiles = k_nodes * tile_width * (2.5 + (6 + declared.tiles) * threads);
  const double local_rows = grid.dimension() == 1 ? 7 : 4;
  const double rows =
      threads * (problem.transport.shift == ShiftKind::fourier ? 30 * x_nodes
                                                               : local_rows * real(block.size()));
  const double profiles =
      (6 + declared.profiles) * x_nodes + 14 * real(decomposition.columns_per_rank());
  const double staging = std::min(k_slab, std::max(x_nodes, real(staging_doubles)));
  const double numbers = declared.fields * k_slab + declared.tables * x_slab +
                         block_numbers(problem, decomposition.rows_per_rank(), ranks, threads);
  const double doubles = problem.observed_fields * k_slab +
                         real(std::max(transpose_exchange_doubles(decomposition),
                                       shared_exchange_doubles(decomposition))) +
                         declared.doubles + tiles + rows + profiles + staging;
  return program_bytes + real(bytes_of(precision)) * numbers + sizeof(double) * doubles;
}

}  // namespace wigner

#pragma once

#include <utility>

#include "core/grid.hpp"
#include "core/phase_clock.hpp"
#include "parallel/communicator.hpp"
#include "parallel/decomposition.hpp"
#include "parallel/field.hpp"
#include "parallel/threads.hpp"

namespace wigner {

/// A grid spread over the ranks of a communicator: what every operator is built on.
struct Domain {
  Domain(Grid whole_grid, Communicator ranks, PhaseClock& run_clock)
      : grid(std::move(whole_grid)),
        communicator(ranks),
        decomposition(grid, ranks.size(), static_cast<int>(ranks.max(thread_count()))),
        rows(decomposition.rows(ranks.rank())),
        columns(decomposition.columns(ranks.rank())),
        clock(run_clock) {}

  Field make_field() const { return {rows, grid.x.size()}; }

  Grid grid;
  Communicator communicator;
  Decomposition decomposition;
  Range rows;     ///< this rank's k slab
  Range columns;  ///< this rank's x slab
  PhaseClock& clock;
};

}  // namespace wigner

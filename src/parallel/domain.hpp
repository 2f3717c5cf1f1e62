#pragma once

#include "core/grid.hpp"
#include "core/phase_clock.hpp"
#include "core/region.hpp"
#include "parallel/communicator.hpp"
#include "parallel/decomposition.hpp"
#include "parallel/field.hpp"
#include "parallel/layout.hpp"
#include "parallel/threads.hpp"

namespace wigner {

/// A grid spread over the ranks of a communicator: what every operator is built on. A rank holds
/// some k rows of one block of x, and columns count within that block.
class Domain {
 public:
  /// The blocks must divide the ranks. Collective.
  Domain(Grid whole_grid, Communicator ranks, PhaseClock& run_clock, const Layout& cuts = {},
         Precision of_fields = Precision::full);

  Field make_field() const { return {rows, block.size(), precision}; }

  /// The parts of fields that this rank has handed to others so far.
  double bytes_sent() const { return bytes_sent_; }
  void count_sent(Index bytes) const { bytes_sent_ += static_cast<double>(bytes); }

  Grid grid;
  Layout layout;
  Precision precision;
  Communicator communicator;
  Communicator team;   ///< the ranks of this block
  Communicator peers;  ///< those with the same rows, one in each block, in the blocks' order
  Block block;
  int threads;                  ///< the most that any rank has
  Decomposition decomposition;  ///< of the block among its team
  Range rows;                   ///< this rank's k slab
  Range columns;                ///< the columns that it works on during an exchange
  PhaseClock& clock;

 private:
  mutable double bytes_sent_ = 0;
};

}  // namespace wigner

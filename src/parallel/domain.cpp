#include "parallel/domain.hpp"

#include <utility>

namespace wigner {
namespace {

/// Blocks are dealt out node by node, however the launcher has numbered the ranks.
int block_number(const Communicator& ranks, const Layout& layout) {
  const auto first_on_node = static_cast<int>(-ranks.node().max(-ranks.rank()));
  return ranks.split(0, first_on_node).rank() / (ranks.size() / layout.count());
}

}  // namespace

Domain::Domain(Grid whole_grid, Communicator ranks, PhaseClock& run_clock, const Layout& cuts,
               Precision of_fields)
    : grid(std::move(whole_grid)),
      layout(cuts),
      precision(of_fields),
      communicator(std::move(ranks)),
      team(communicator),
      peers(Communicator::self()),
      block(grid.x),
      threads(static_cast<int>(communicator.max(thread_count()))),
      clock(run_clock) {
  if (layout.count() > 1) {
    const int number = block_number(communicator, layout);
    team = communicator.split(number);
    peers = communicator.split(team.rank(), number);
    block = layout.block(grid.x, number);
  }
  decomposition = {grid.k.size(), block.size(), team.size(), threads, precision};
  rows = decomposition.rows(team.rank());
  columns = decomposition.columns(team.rank());
}

}  // namespace wigner

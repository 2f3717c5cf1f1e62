#pragma once

#include <optional>
#include <utility>
#include <vector>

#include "stepping/problem.hpp"
#include "transport/spills.hpp"

namespace wigner {

/// The ranks of a job, real or planned.
struct Allocation {
  /// As assumed where nothing is known.
  static constexpr int node_cores = 128;

  /// Collective.
  static Allocation of(const Communicator& ranks);
  static Allocation planned(int ranks, std::optional<int> nodes);

  int ranks = 1;
  int nodes = 1;
  int node_ranks = 1;  ///< a count that divides every node's
};

/// What one step costs in a layout. The bytes are exact, and those of all ranks together.
struct StepCost {
  double bytes = 0;
  double network_bytes = 0;  ///< the spills count wherever the ranks span nodes
  double seconds = 0;        ///< modelled, for the machine of docs/scaling.md
};

/// The cost model of tools/python/wigner/cost_model.py, with a problem's own stencils.
class CostModel {
 public:
  CostModel(const Problem& problem, const Allocation& allocation);

  StepCost cost(const Layout& layout) const;
  /// The doubles that a rank of the busiest block spills in one shift, at most.
  double spill_per_rank(const Layout& layout) const;

 private:
  /// The sums of shifts in a step, and for each how many rows have which reach.
  struct Shift {
    Index fields;
    std::vector<std::pair<Reach, Index>> rows;
  };

  struct Reached {
    double in_all = 0;   ///< cells, summed over the blocks
    double busiest = 0;  ///< those of one block
  };

  Reached reached(const Shift& shift, const Layout& layout) const;

  Grid grid_;
  Allocation allocation_;
  Precision precision_;
  bool shifts_whole_rows_;
  std::vector<Shift> shifts_;
};

}  // namespace wigner

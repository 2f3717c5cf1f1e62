#include "simulation/step_cost.hpp"

#include <algorithm>
#include <map>
#include <numeric>

#include "stepping/schemes.hpp"
#include "transport/stencil_table.hpp"

namespace wigner {
namespace {

// The machine, as assumed.
constexpr double seconds_per_cell = 15e-9;  // half of them for the shift
constexpr double single_speed_up = 1.7;
constexpr double seconds_per_message = 2e-6;
constexpr double link_bytes_per_second = 25e9 / Allocation::node_cores;  // of a core
constexpr double copy_bytes_per_second = 2e9;                            // of a core

double real(Index count) { return static_cast<double>(count); }

}  // namespace

Allocation Allocation::of(const Communicator& ranks) {
  const Communicator node = ranks.node();
  std::vector<int> sizes(ranks.size());
  const int own = node.is_root() ? node.size() : 0;
  MPI_Allgather(&own, 1, MPI_INT, sizes.data(), 1, MPI_INT, ranks.handle());
  std::erase(sizes, 0);
  return {ranks.size(), static_cast<int>(sizes.size()),
          std::reduce(sizes.begin(), sizes.end(), 0, std::gcd<int, int>)};
}

Allocation Allocation::planned(int ranks, std::optional<int> nodes) {
  const int fitting = std::max(1, node_cores / thread_count());
  const int count = std::min(ranks, nodes.value_or(static_cast<int>(ceil_div(ranks, fitting))));
  return {ranks, count, ranks % count == 0 ? ranks / count : 1};
}

CostModel::CostModel(const Problem& problem, const Allocation& allocation)
    : grid_(problem.grid),
      allocation_(allocation),
      precision_(problem.method.precision),
      shifts_whole_rows_(problem.transport.shift == ShiftKind::fourier) {
  StencilTable table(grid_, {{2, 2, 2}}, problem.transport);
  for (std::vector<double>& lags : problem.method.kind().lags(problem.method)) {
    for (double& lag : lags) lag *= problem.step;
    std::map<Reach, Index> counts;
    for (Index k = 0; !shifts_whole_rows_ && k < grid_.k.size(); ++k) {
      ++counts[table.reach(problem.transport.velocity(grid_.k.point(k)), lags)];
    }
    if (shifts_whole_rows_) counts[{}] = grid_.k.size();
    shifts_.push_back({std::ssize(lags), {counts.begin(), counts.end()}});
  }
}

CostModel::Reached CostModel::reached(const Shift& shift, const Layout& layout) const {
  Reached cells;
  for (const auto& [reach, rows] : shift.rows) {
    Reached product{real(rows), real(rows)};
    for (int axis = 0; axis < grid_.dimension(); ++axis) {
      Layout along;
      along.blocks[axis] = layout.blocks[axis];
      Reached nodes;
      for (int number = 0; number < along.count(); ++number) {
        const double length =
            real(region_reached(along.block(grid_.x, number), reach).along[axis].size());
        nodes = {nodes.in_all + length, std::max(nodes.busiest, length)};
      }
      product = {product.in_all * nodes.in_all, product.busiest * nodes.busiest};
    }
    cells = {cells.in_all + product.in_all, cells.busiest + product.busiest};
  }
  return cells;
}

double CostModel::spill_per_rank(const Layout& layout) const {
  const double own = real(layout.largest_block(grid_.x).size() * grid_.k.size());
  return (reached(shifts_.front(), layout).busiest - own) * layout.count() / allocation_.ranks;
}

StepCost CostModel::cost(const Layout& layout) const {
  const int threads = thread_count();
  const int blocks = layout.count();
  const int team = allocation_.ranks / blocks;
  const int on_node = static_cast<int>(ceil_div(allocation_.ranks, allocation_.nodes));
  const double near_rate = copy_bytes_per_second * threads;  // of a rank
  const double far_rate = link_bytes_per_second * threads;
  const double spill_rate = allocation_.nodes > 1 ? far_rate : near_rate;
  const double half_a_cell =
      seconds_per_cell / 2 / threads / (precision_ == Precision::single ? single_speed_up : 1);
  const auto split_of = [&](const Block& block) {
    return Decomposition(grid_.k.size(), block.size(), team, threads, precision_);
  };
  const auto bytes_per_pair = [](const Decomposition& split) {
    return 2 * sizeof(double) * real(split.rounds() * split.message_doubles());
  };

  // A sweep: two all-to-alls within each team, and the work between them.
  const Block largest = layout.largest_block(grid_.x);
  const Decomposition split = split_of(largest);
  const int far = team - std::min(team, on_node);
  double pair_bytes = 0;
  for (int number = 0; number < blocks; ++number) {
    pair_bytes += bytes_per_pair(split_of(layout.block(grid_.x, number)));
  }
  const StepCost sweep{pair_bytes * team * (team - 1), pair_bytes * team * far,
                       half_a_cell * real(split.columns_per_rank() * grid_.k.size()) +
                           bytes_per_pair(split) * ((team - 1 - far) / near_rate + far / far_rate) +
                           seconds_per_message * 2 * real(split.rounds()) * (team - 1)};

  const double word = real(bytes_of(precision_));
  StepCost total;
  const double row_share = real(split.rows_per_rank()) / real(grid_.k.size());
  for (const Shift& shift : shifts_) {
    const Reached cells = reached(shift, layout);
    const double work = half_a_cell * row_share * cells.busiest;
    const double own = real(largest.size() * grid_.k.size());
    double bytes = word * (cells.in_all - real(grid_.cells()));
    double seconds = std::max(work, word * row_share * (cells.busiest - own) / spill_rate);
    if (shifts_whole_rows_) {
      const double lent = word * real(shift.fields + 1) * (blocks - 1) / blocks;
      bytes = lent * real(grid_.cells());
      seconds = work + lent * row_share * own / spill_rate;
    }
    seconds +=
        seconds_per_message * real(spill_messages(grid_.x, layout, split.rows_per_rank(), threads));
    total.bytes += sweep.bytes + bytes;
    total.network_bytes += sweep.network_bytes + (allocation_.nodes > 1 ? bytes : 0);
    total.seconds += sweep.seconds + seconds;
  }
  return total;
}

}  // namespace wigner

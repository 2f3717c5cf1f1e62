#include "simulation/layout_choice.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <optional>
#include <vector>

#include "simulation/memory_estimate.hpp"
#include "simulation/summary.hpp"
#include "wigner/errors.hpp"

namespace wigner {
namespace {

std::vector<Index> divisors(Index number) {
  std::vector<Index> found;
  for (Index divisor = 1; divisor <= number; ++divisor) {
    if (number % divisor == 0) found.push_back(divisor);
  }
  return found;
}

Index nodes_along(const Mesh& space, int axis) {
  return axis < space.dimension() ? space[axis].nodes() : 1;
}

/// Every way to cut the mesh into this many blocks. Cuts across x come first: they cost least.
std::vector<Layout> layouts_of(const Mesh& space, Index count) {
  std::vector<Layout> layouts;
  for (const Index z : divisors(count)) {
    for (const Index y : divisors(count / z)) {
      const Index x = count / z / y;
      if (x <= nodes_along(space, 0) && y <= nodes_along(space, 1) && z <= nodes_along(space, 2)) {
        layouts.push_back({{x, y, z}});
      }
    }
  }
  return layouts;
}

/// The cuts that send least, into a block for each node unless fewer blocks are faster.
Layout automatic_layout(const Problem& problem, const Allocation& allocation) {
  if (allocation.nodes == 1) return {};
  const CostModel model(problem, allocation);
  const auto bytes = [&](const Layout& layout) { return model.cost(layout).network_bytes; };
  std::vector<Layout> candidates;
  for (const Index count : divisors(allocation.ranks / allocation.node_ranks)) {
    const std::vector<Layout> layouts = layouts_of(problem.grid.x, count);
    if (!layouts.empty()) candidates.push_back(std::ranges::min(layouts, {}, bytes));
  }
  return std::ranges::min(candidates, {},
                          [&](const Layout& layout) { return model.cost(layout).seconds; });
}

std::optional<Layout> parse_blocks(const std::string& word) {
  constexpr Index most_blocks = Index{1} << 20;
  Layout layout;
  const char* end = word.data() + word.size();
  const char* at = word.data();
  for (Index& blocks : layout.blocks) {
    const auto [next, error] = std::from_chars(at, end, blocks);
    if (error != std::errc{} || blocks < 1 || blocks > most_blocks) break;
    if (next == end) return layout;
    if (*next != 'x' && *next != 'X') break;
    at = next + 1;
  }
  return std::nullopt;
}

}  // namespace

Layout choose_layout(const std::string& word, const Problem& problem,
                     const Allocation& allocation) {
  if (word == "k") return {};
  if (word == "auto") return automatic_layout(problem, allocation);
  const auto refusal = [&](const std::string& reason) {
    return InputError(fmt::format("--layout {}: {}", word, reason));
  };
  const std::optional<Layout> layout = parse_blocks(word);
  if (!layout) throw refusal("give k, auto, or the blocks along x, y and z, as in 4, 4x2 or 2x2x2");
  const Mesh& space = problem.grid.x;
  for (int axis = 0; axis < max_dimension; ++axis) {
    if (layout->blocks[axis] <= nodes_along(space, axis)) continue;
    throw refusal(
        axis >= space.dimension()
            ? fmt::format("the grid has no {} axis; leave its blocks out", space_names[axis])
            : fmt::format("grid.{} has only {} nodes; cut it into fewer blocks", space_names[axis],
                          space[axis].nodes()));
  }
  const Index count = layout->blocks[0] * layout->blocks[1] * layout->blocks[2];
  if (allocation.ranks % count != 0) {
    throw refusal(
        fmt::format("{0} blocks cannot share {1} rank{2} equally; use a multiple of {0} ranks, or "
                    "--layout auto",
                    count, allocation.ranks, allocation.ranks == 1 ? "" : "s"));
  }
  return *layout;
}

void describe_layouts(const Problem& problem, const Allocation& allocation, Reporter& reporter) {
  const Layout automatic = automatic_layout(problem, allocation);
  const CostModel model(problem, allocation);
  const auto cells = static_cast<double>(problem.grid.cells());
  reporter.say(fmt::format("a step on {} node{}; the time is modelled, without Poisson:",
                           allocation.nodes, allocation.nodes == 1 ? "" : "s"));
  std::vector<MultiIndex> shown;
  for (const Layout& layout : {problem.layout, automatic, Layout{}}) {
    if (std::ranges::count(shown, layout.blocks) > 0) continue;
    shown.push_back(layout.blocks);
    Problem planned = problem;
    planned.layout = layout;
    const StepCost cost = model.cost(layout);
    reporter.say(fmt::format(
        "  layout {}{}: {} per rank; {:.0f} bytes sent, {:.3g} a cell between nodes; {:.3g} ms",
        layout.name(problem.grid.dimension()), layout.blocks == automatic.blocks ? " (auto)" : "",
        format_bytes(memory_per_rank(planned, allocation.ranks, thread_count())), cost.bytes,
        cost.network_bytes / cells, 1e3 * cost.seconds));
  }
}

void advise_on_layout(const Problem& problem, const Communicator& ranks, PhaseClock& clock,
                      Reporter& reporter) {
  const PhaseSeconds seconds = clock.seconds();
  std::array sums{seconds[static_cast<std::size_t>(Phase::exchange)], stepping_time(seconds)};
  ranks.sum(sums);
  const double share = sums[0] / sums[1];
  const Allocation allocation = Allocation::of(ranks);
  if (allocation.nodes == 1 || !(share > 0.5)) return;

  const auto cure_for = [&](const Problem& changed) -> std::optional<std::string> {
    const Layout layout = automatic_layout(changed, allocation);
    const double sent = CostModel(changed, allocation).cost(layout).network_bytes /
                        CostModel(problem, allocation).cost(problem.layout).network_bytes;
    if (sent > 0.8) return std::nullopt;
    return fmt::format("--layout {} would send {:.2g}% of the bytes",
                       layout.name(problem.grid.dimension()), 100 * sent);
  };
  std::string cure = "no layout sends much less, so use fewer nodes";
  Problem local = problem;
  local.transport.shift = ShiftKind::lagrange;
  if (const auto better = cure_for(problem)) {
    cure = *better;
  } else if (const auto other = cure_for(local)) {
    cure = "with method.shift = \"lagrange\", " + *other;
  }
  reporter.warn(fmt::format("{:.0f}% of each step goes into the exchange between the {} nodes; {}",
                            100 * share, allocation.nodes, cure));
}

}  // namespace wigner

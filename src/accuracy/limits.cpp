#include "accuracy/limits.hpp"

#include <fmt/format.h>

#include <cmath>

#include "accuracy/pilot_problems.hpp"
#include "accuracy/roughness.hpp"
#include "accuracy/survey.hpp"
#include "parallel/memory.hpp"
#include "simulation/memory_estimate.hpp"
#include "simulation/reporter.hpp"
#include "simulation/sharp_edges.hpp"

namespace wigner {
namespace {

double bytes_per_rank(const Communicator& ranks) {
  return -ranks.max(-node_memory_bytes() / ranks.ranks_on_node());
}

/// What makes a grid so large, if the deck can do without it.
std::string cheaper_physics(const Request& request) {
  for (int axis = 0; axis < request.dimension(); ++axis) {
    if (Rounding(request.physics(), axis).error() > 0)
      return ". Sharp edges and point charges cost the most: a formula that rounds them needs less";
  }
  return request.keeps_far_coherences()
             ? ". With output.w = false, no coherence with what has left needs to be kept"
             : "";
}

constexpr double loosest = 0.1;

std::string describe_reach(const Request& request, double tolerance, const Plan& plan) {
  if (tolerance > loosest) return "not even 0.1 is reachable";
  return fmt::format("about {:.1g} is reachable, with {}", tolerance, describe_cost(request, plan));
}

}  // namespace

double cells_of(const Request& request, const Plan& plan) {
  double cells = 1;
  for (int axis = 0; axis < request.dimension(); ++axis) {
    const auto reach = [&](Side side) { return plan.reach[{axis, side}]; };
    cells *= (reach(Side::x_min) + reach(Side::x_max)) * reach(Side::detail) / pi *
             (reach(Side::k_min) + reach(Side::k_max)) * reach(Side::coherence) / pi;
  }
  return cells;
}

bool fits_in_memory(const Request& request, const Plan& plan, int runs) {
  const Communicator& ranks = request.ranks();
  if (sizeof(double) * cells_of(request, plan) > 100 * bytes_per_rank(ranks) * ranks.size())
    return false;
  const Problem problem = request.job(request.choices(plan)).problem;
  return runs * memory_per_rank(problem, ranks.size(), thread_count()) <= bytes_per_rank(ranks);
}

std::string describe_cost(const Request& request, const Plan& plan) {
  Problem problem = request.job(request.choices(plan)).problem;
  problem.steps = std::max(problem.steps, fewest_steps(request, problem));
  const int ranks = request.ranks().size();
  const auto sweeps =
      static_cast<double>(problem.steps * std::ssize(problem.method.kind().lags(problem.method)));
  const auto cells = static_cast<double>(problem.grid.cells());
  return fmt::format("{:.2g} cells, {} steps, {} and about {}", cells, problem.steps,
                     format_bytes(ranks * memory_per_rank(problem, ranks, thread_count())),
                     format_duration(15e-9 * cells * sweeps / ranks / thread_count()));
}

void refuse_for_memory(const Request& request, const PlanFor& plan_for) {
  std::string reachable = "not even 0.1 is reachable here";
  for (int power = static_cast<int>(std::floor(std::log10(request.tolerance()) + 1e-9)) + 1;
       power < 0; ++power) {
    const Plan plan = plan_for(std::pow(10, power));
    if (!fits_in_memory(request, plan, 1)) continue;
    reachable = fmt::format("{:g} is reachable, with {}", std::pow(10, power),
                            describe_cost(request, plan));
    break;
  }
  request.deck()
      .section("accuracy")
      .fail("tolerance",
            fmt::format(
                "{:g} needs about {:.2g} cells, which is more than the memory holds; {}. Raise it, "
                "or use more nodes (plan them with `wigner check --ranks N`){}",
                request.tolerance(), cells_of(request, plan_for(request.tolerance())), reachable,
                cheaper_physics(request)));
}

void refuse_fronts(const Request& request, const PlanFor& plan_for) {
  // Next to a jump, any grid errs by about half of it.
  const FeedJump jump = jump_at_inflow(request, plan_for(loosest));
  if (jump.share / 2 <= request.tolerance()) return;
  const std::string reachable =
      describe_reach(request, jump.share, plan_for(std::min(jump.share, loosest)));
  request.deck()
      .section("accuracy")
      .fail("tolerance",
            fmt::format("inflow.{} differs from the initial w at its face by {:.2g} of the peak. "
                        "That enters as a jump, which no grid holds: {}. Start from a w that meets "
                        "the feed, as `wigner new open` does, or give the grid and remove the "
                        "tolerance",
                        jump.face, jump.share, reachable));
}

void refuse_jumps_in_time(const Request& request, const Drive& drive, Plan plan) {
  if (drive.least_steps() <= most_steps_for_drive || request.gives("time.step")) return;
  plan.steps = static_cast<Index>(most_steps_for_drive);
  request.deck()
      .section("accuracy")
      .fail("tolerance",
            fmt::format("the potential jumps in time, or changes too fast for {} steps: {}. Round "
                        "the change, as with tanh, or shorten time.end",
                        plan.steps,
                        describe_reach(request, 4 * drive.hidden_error(plan.steps), plan)));
}

void allow_for_jumps(const Request& request, Plan& plan) {
  constexpr double most_refinement = 4;
  Problem problem = request.job(request.choices(plan)).problem;
  std::optional<SharpEdge> edge = find_sharp_edge(problem);
  while (edge && !edge->is_jump && request.is_free({edge->axis, Side::detail}) &&
         fits_in_memory(request, plan, 4)) {
    plan.reach[{edge->axis, Side::detail}] = 1.5 * problem.grid.x[edge->axis].max_frequency();
    problem = request.job(request.choices(plan)).problem;
    edge = find_sharp_edge(problem);
  }
  if (!edge || !edge->is_jump || !request.is_free({edge->axis, Side::k_max})) return;
  // Θ takes V at points that are π over the k range apart, and the error goes with that.
  const int axis = edge->axis;
  const double range = problem.grid.k[axis].length();
  const Kink kink = worst_kink(problem, problem.grid.x, axis, request.end());
  const double error = kink.order == 1 ? kink.error(pi / range) : edge->error;
  const double reachable = std::min(loosest, 2 * error / most_refinement);
  // Half, since a looser tolerance starts from a coarser grid.
  if (request.tolerance() >= reachable / 2) return;
  for (const Side side : {Side::k_min, Side::k_max, Side::detail})
    plan.reach[{axis, side}] *= 2 * error / reachable;
  request.deck()
      .section("accuracy")
      .fail("tolerance",
            fmt::format("the potential jumps by {:.3g} near {} = {:.2g}, and no grid can place "
                        "that edge within a cell: {}. Write the edge as a [[potential.barrier]], "
                        "or round it",
                        edge->height, space_names[edge->axis], edge->place,
                        describe_reach(request, reachable, plan)));
}

}  // namespace wigner

#include "simulation/preflight.hpp"

#include <fmt/format.h>

#include <cmath>

#include "parallel/memory.hpp"
#include "simulation/memory_estimate.hpp"
#include "simulation/sharp_edges.hpp"
#include "stepping/single_precision.hpp"
#include "stepping/stability.hpp"

namespace wigner {
namespace {

void require_memory(const Job& job, const Communicator& ranks) {
  const double needed =
      memory_per_rank(job.problem, ranks.size(), thread_count()) * ranks.ranks_on_node();
  ranks.agree([&] {
    const double present = node_memory_bytes();
    if (needed <= present) return;
    job.deck.section("grid").section("x").fail(
        "cells",
        fmt::format("the grid of {:.3g} cells needs {} of memory on a node that has {}; use "
                    "fewer cells, or more nodes (plan them with `wigner check --ranks N`)",
                    static_cast<double>(job.problem.grid.cells()), format_bytes(needed),
                    format_bytes(present)));
  });
}

void check_stability(const Job& job, const Stiffness& stiffness, Reporter& reporter) {
  const Problem& problem = job.problem;
  const Section time = job.deck.section("time");
  if (const auto fault = instability(problem, stiffness)) {
    if (!problem.allow_unstable) time.fail("step", *fault);
    reporter.warn(time.where("step") +
                  " is past the stability limit, as time.allow_unstable permits");
    return;
  }
  const double growth =
      std::pow(growth_per_step(problem.method, stiffness, problem.step), problem.steps);
  if (growth > 1.1) {
    reporter.warn(fmt::format(
        "this Adams formula amplifies oscillations at any step, here by up to {:.3g} times over "
        "the run; shorten time.step, or use the scheme \"adams\" of order 3 or 4",
        growth));
  }
}

std::string describe_axis(std::string_view name, const Axis& axis) {
  return fmt::format("  {:<3} {:g} to {:g}, {} nodes, spacing {:g}{}", name, axis.min, axis.max,
                     axis.nodes(), axis.spacing(), axis.periodic ? ", periodic" : "");
}

}  // namespace

Stiffness preflight(const Job& job, const Communicator& ranks, Reporter& reporter,
                    std::optional<int> planned_ranks) {
  const Problem& problem = job.problem;
  if (problem.poisson() == nullptr && !problem.petsc_options.empty()) {
    throw InputError(
        fmt::format("{} is no option of wigner, and with no [poisson] table PETSc has no use for "
                    "it; see --help",
                    problem.petsc_options.front()));
  }
  if (!planned_ranks) require_memory(job, ranks);
  const Stiffness stiffness = estimate_stiffness(problem);
  check_stability(job, stiffness, reporter);
  problem.initial->prepare(problem, ranks, [&](const std::string& line) { reporter.say(line); });
  if (const auto warning = rounding_warning(problem)) reporter.warn(*warning);
  for (const std::string& warning : job.warnings) reporter.warn(warning);
  ranks.on_root([&] {
    if (!job.checks_resolution) return;
    if (const auto warning = sharp_edge_warning(problem)) reporter.warn(*warning, sharp_edge_topic);
  });
  if (ranks.any(thread_count() > usable_cores())) {
    reporter.warn(fmt::format(
        "a rank has fewer cores than its {} threads; start it with mpirun --map-by slot:PE={}",
        thread_count(), thread_count()));
  }
  return stiffness;
}

void describe(const Job& job, const Stiffness& stiffness, int ranks, Reporter& reporter) {
  const Problem& problem = job.problem;
  const Grid& grid = problem.grid;
  reporter.say(fmt::format("grid: d = {}, {} cells", grid.dimension(), grid.cells()));
  for (int axis = 0; axis < grid.dimension(); ++axis)
    reporter.say(describe_axis(space_names[axis], grid.x[axis]));
  for (int axis = 0; axis < grid.dimension(); ++axis)
    reporter.say(describe_axis(wave_names[axis], grid.k[axis]));

  const double end = problem.time_at(problem.steps);
  reporter.say(fmt::format("time: {} steps of {:g} to {:g}", problem.steps, problem.step, end));
  const double limit = largest_stable_step(problem.method, stiffness, end);
  reporter.say(
      fmt::format("largest stable step: {}{}",
                  std::isinf(limit) ? "no limit" : fmt::format("{:g}", printable_limit(limit)),
                  problem.any_term(&EquationTerm::is_mean_field) && problem.method.has_step_limit()
                      ? " (the self-consistent field is checked during the run)"
                      : ""));

  for (const EquationTerm& term : problem.terms) {
    if (!term.summary.empty()) reporter.say(term.summary);
  }

  const Layout& layout = problem.layout;
  const Index team = ranks / layout.count();
  const Index rows = ceil_div(grid.k.size(), team);
  const Index idle = (team - ceil_div(grid.k.size(), rows)) * layout.count();
  reporter.say(fmt::format(
      "ranks: {}{}, with up to {} k rows each{}; threads per rank: {}", ranks,
      layout.count() > 1 ? fmt::format(" in {} blocks", layout.name(grid.dimension())) : "", rows,
      idle > 0 ? fmt::format(" ({} have none)", idle) : "", thread_count()));
  const double bytes = memory_per_rank(problem, ranks, thread_count());
  reporter.say(fmt::format("memory per rank: {} ({:.0f} bytes); in all: {}", format_bytes(bytes),
                           bytes, format_bytes(bytes * ranks)));
}

}  // namespace wigner

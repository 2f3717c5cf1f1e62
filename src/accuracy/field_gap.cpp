#include "accuracy/layer_pilot.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "accuracy/tail_watch.hpp"

namespace wigner {
namespace {

/// Over all of x, on every rank.
std::vector<double> whole_density(Solver& solver) {
  const Domain& domain = solver.domain();
  const Field& w = solver.solution();
  std::vector<double> density(w.columns());
  for (Index k = domain.rows.begin; k < domain.rows.end; ++k) {
    for (Index i = 0; i < w.columns(); ++i) density[i] += w.at(k, i) * domain.grid.k.cell_volume();
  }
  domain.communicator.sum(density);
  return density;
}

}  // namespace

Problem with_layers_further_out(const Request& request, const Plan& plan, const Problem& problem) {
  const double growth = request.dimension() == 1 ? 1.3 : 1.15;
  Choices choices = request.choices(plan);
  choices.push_back(fmt::format("time.step={}", problem.step));
  for (int axis = 0; axis < request.dimension(); ++axis) {
    const auto set = [&](Side side, const auto& value) {
      choices.push_back(fmt::format("{}={}", AxisSide{axis, side}.key(), value));
    };
    const auto grown = [&](const Axis& along) {
      const auto nodes = static_cast<double>(along.nodes());
      return problem.absorber.absorbs(axis) ? fast_length(growth * nodes) - along.nodes() : 0;
    };
    const Axis& x = problem.grid.x[axis];
    const Axis& k = problem.grid.k[axis];
    const Index added = grown(x);
    const Index below = added / 2;
    set(Side::x_min, x.min - static_cast<double>(below) * x.spacing());
    set(Side::x_max, x.max + static_cast<double>(added - below) * x.spacing());
    set(Side::detail, x.cells + added);
    set(Side::k_min, k.min);
    set(Side::k_max, k.max);
    set(Side::coherence, k.cells + grown(k));
  }
  return request.job(choices).problem;
}

double gap_between_layers(const Communicator& ranks, const Problem& near, const Problem& far,
                          const std::function<void(Index step)>& poll) {
  PhaseClock clock;
  Solver inner(near, ranks, clock);
  Solver outer(far, ranks, clock);
  const Mesh& space = near.grid.x;
  const std::vector<Index> compared = inspection_steps(near.steps, 16);
  double gap = 0;
  double largest_peak = 0;
  for (Index step = 0; step <= near.steps; ++step) {
    poll(step);
    if (step > 0) {
      inner.advance();
      outer.advance();
    }
    if (!std::ranges::binary_search(compared, step)) continue;
    const std::vector<double> density = whole_density(inner);
    const std::vector<double> other = whole_density(outer);
    const double peak = peak_that_counts(std::ranges::max(other), largest_peak);
    for (Index i = 0; peak > 0 && i < space.size(); ++i) {
      if (near.absorber.covers(space, space.point(i))) continue;
      MultiIndex node = space.unflatten(i);
      for (int axis = 0; axis < space.dimension(); ++axis)
        node[axis] += (far.grid.x[axis].cells - space[axis].cells) / 2;
      gap = std::max(gap, std::abs(density[i] - other[far.grid.x.flatten(node)]) / peak);
    }
  }
  return gap;
}

}  // namespace wigner

#include "accuracy/pilot_problems.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "accuracy/roughness.hpp"
#include "stepping/stability.hpp"

namespace wigner {
namespace {

/// The same nodes and more. Where coherences are absorbed, longer ones are kept too.
Problem with_layers_further_out(const Request& request, Choices choices, const Problem& near) {
  const double growth = request.dimension() == 1 ? 1.3 : 1.15;
  for (int axis = 0; axis < request.dimension(); ++axis) {
    if (!near.absorber.absorbs(axis)) continue;
    const auto set = [&](Side side, const auto& value) {
      choices.push_back(fmt::format("{}={}", AxisSide{axis, side}.key(), value));
    };
    const auto gained = [&](const Axis& along) {
      return fast_length(growth * static_cast<double>(along.nodes())) - along.nodes();
    };
    const Axis& x = near.grid.x[axis];
    const Axis& k = near.grid.k[axis];
    const Index added = gained(x);
    const Index below = added / 2;
    set(Side::x_min, x.min - static_cast<double>(below) * x.spacing());
    set(Side::x_max, x.max + static_cast<double>(added - below) * x.spacing());
    set(Side::detail, x.cells + added);
    if (near.any_term(&EquationTerm::absorbs_far_coherences))
      set(Side::coherence, k.cells + gained(k));
  }
  return request.job(choices).problem;
}

/// A kink that split4 was chosen for lies where w hardly comes.
bool is_rough_along(int axis, const Request& request, const Problem& problem) {
  const Mesh& space = problem.grid.x;
  return Rounding(problem, axis).error() > 0 ||
         (problem.method.scheme != Scheme::split4 &&
          worst_kink(problem, space, axis, request.end()).error(space[axis].spacing()) >
              request.tolerance() / 100);
}

}  // namespace

Index fewest_steps(const Request& request, const Problem& problem) {
  constexpr double margin = 1.1;
  const double end = problem.time_at(problem.steps);
  double step = end;
  if (problem.method.has_step_limit())
    step = std::min(step, largest_stable_step(problem.method, estimate_stiffness(problem), end));
  const Point speeds = top_speeds(problem.grid.k, problem.transport.velocity);
  for (int axis = 0; axis < problem.grid.dimension(); ++axis) {
    if (problem.absorber.absorbs(axis))
      step = std::min(step, problem.absorber.widths[axis] / (2 * speeds[axis]));
  }
  for (int axis = 0; axis < problem.grid.dimension(); ++axis) {
    if (!is_rough_along(axis, request, problem)) continue;
    // Kicks in time with a wave's phase feed it, and a rough potential reaches every wave.
    const Axis& k = problem.grid.k[axis];
    Point fastest{};
    fastest[axis] = 1.5 * std::min(k.length(), problem.grid.x[axis].max_frequency());
    const Material& material = problem.material;
    const double energy = std::abs(material.kinetic_energy(fastest) - material.kinetic_energy({}));
    step = std::min(step, 2 * pi * material.units.hbar / energy);
  }
  return std::max(request.least_steps(), static_cast<Index>(std::ceil(margin * end / step)));
}

std::optional<int> hidden_order_in_x(const Request& request) {
  const Problem& physics = request.physics();
  // A snapshot fits one grid only.
  if (request.gives("initial.file") && request.deck().section("initial").text("type") == "snapshot")
    return std::nullopt;
  if (physics.has_inflow()) return 1;
  if (physics.poisson() != nullptr && !physics.grid.x.fully_periodic()) return 2;
  return std::nullopt;
}

PilotProblems::PilotProblems(const Request& request, const Plan& plan, bool tries_layers) {
  const auto in_steps = [&](Index steps) {
    Choices choices = request.choices(plan);
    choices.push_back(fmt::format("time.step={}", request.end() / static_cast<double>(steps)));
    return choices;
  };
  const Problem planned =
      request.job(in_steps(std::max(plan.steps, request.least_steps()))).problem;
  order_in_x = hidden_order_in_x(request);
  const bool halves_x = order_in_x.has_value();
  const Index parts = halves_x ? 2 : 3;
  const Index meetings =
      std::max({Index{2}, ceil_div(plan.steps, parts),
                ceil_div(std::max(plan.least_steps, fewest_steps(request, planned)), parts - 1)});
  const auto with = [&](Index steps, Index cells_per_pair) {
    Choices choices = in_steps(steps);
    for (int axis = 0; halves_x && axis < request.dimension(); ++axis) {
      choices.push_back(fmt::format("grid.{}.cells={}", space_names[axis],
                                    cells_per_pair * ceil_div(planned.grid.x[axis].cells, 2)));
    }
    return choices;
  };
  const Choices finer = with(parts * meetings, 2);
  const std::array jobs{request.job(finer), request.job(with((parts - 1) * meetings, 1))};
  fine = jobs[0].problem;
  coarse = jobs[1].problem;
  observables = {jobs[0].extra_observables, jobs[1].extra_observables};
  if (tries_layers && fine.absorber.any()) far = with_layers_further_out(request, finer, fine);
}

}  // namespace wigner

#include "device/studies/task.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "device/stationary/small_signal.hpp"
#include "device/steady/coherent_state.hpp"

namespace wigner {
namespace {

/// The device with contacts as long as their rule asks, if the user has cut them short.
Device with_full_contacts(Device device) {
  const Resolution given = choose_resolution(device);
  Overrides& overrides = device.overrides;
  const Overrides before = overrides;
  overrides.x_min = overrides.x_max = overrides.contact_length = std::nullopt;
  overrides.x_cells.reset();
  place_terminals(device);
  if (before.x_cells) {
    overrides.x_cells = std::llround(choose_resolution(device).x.length() / given.x.spacing());
  }
  return device;
}

std::shared_ptr<SteadySolver> grid_for(const Device& given, const Task& task,
                                       const TaskWatch& watch, const Crew& crew) {
  const Device device = task.refined ? with_full_contacts(given) : given;
  Refinement refinement = task.rung.refinement();
  if (task.refined) {
    refinement.coherence *= 1.25;
    refinement.detail *= 1.25;
    ++refinement.more_channels;
  }
  const Resolution resolution = choose_resolution(device, refinement);
  const std::string place = fmt::format(
      "{:g} V{} on {} k cells", task.bias,
      task.kind == Task::Kind::equilibrium ? " (the state to relax to)" : "", resolution.k.cells);
  const auto report = [place, watch,
                       scale = device.stack.weaker_inflow()](const StationaryState& state) {
    watch.say(fmt::format("{}: iteration {}, residual {:.1e}", place, state.iterations,
                          amperes_per_cm2 * state.residual / scale));
  };
  auto grid =
      std::make_shared<SteadySolver>(device, resolution, SolveWatch{watch.poll, report}, crew);
  if (task.kind != Task::Kind::equilibrium) {
    grid->relax_to(task.equilibrium ? task.equilibrium->w : Matrix());
  }
  return grid;
}

/// The states that are shown get more digits than their error needs, which keeps j(x) flat.
double precision_for(const Device& device, const Task& task) {
  if (task.rung.coherence < 0 || task.kind == Task::Kind::equilibrium) return 1e-4;
  return device.is_linear() && device.stack.has_one_mass() ? 1e-10 : 1e-5;
}

}  // namespace

TaskOutcome perform(const Device& device, const Task& task, const TaskWatch& watch,
                    const Crew& crew, PhaseClock& clock) {
  const auto timing = clock.time(Phase::transport);
  TaskOutcome outcome;
  const auto keep = [&](DeviceState state) {
    outcome.state = std::make_shared<const DeviceState>(std::move(state));
  };
  if (task.kind == Task::Kind::coherent) {
    int iteration = 0;
    keep(solve_coherent(device, task.bias, task.start, [&](double residual) {
      watch.say(fmt::format("{:g} V: iteration {}, residual {:.1e} eV", task.bias, ++iteration,
                            residual));
      watch.poll();
    }));
    return outcome;
  }

  const std::shared_ptr<SteadySolver> grid = grid_for(device, task, watch, crew);
  const double precision = precision_for(device, task);
  switch (task.kind) {
    case Task::Kind::equilibrium:
      keep(grid->find_equilibrium(task.start, precision));
      break;
    case Task::Kind::follow:
      keep(grid->follow(task.bias, task.start.value(), precision, outcome.branch_end));
      break;
    case Task::Kind::hold:
      keep(grid->follow_to_end(task.bias, task.start.value(), false, precision));
      break;
    case Task::Kind::check:
      keep(grid->search(Approach::near, task.bias, task.start, precision));
      break;
    case Task::Kind::one_way:
      outcome.value = grid->one_way_current(task.start.value());
      break;
    case Task::Kind::growth:
      watch.say(fmt::format("{:g} V: testing its stability", task.bias));
      outcome.value = growing_mode(grid->problem(), task.state->w, task.state->bands.electrostatic,
                                   device.series_resistance, watch.poll);
      break;
    case Task::Kind::admittance:
      watch.say(fmt::format("{:g} V on {} k cells: {:.4g} THz", task.bias,
                            grid->resolution().k.cells, task.omega / omega_per_terahertz));
      outcome.value = admittance(grid->problem(), task.state->w, task.state->bands.electrostatic,
                                 task.omega, watch.poll);
      outcome.charging = {0, task.omega / grid->problem().capacitor.elastance};
      break;
    case Task::Kind::march: {
      DeviceState state = *task.state;
      const Resolution& resolution = grid->resolution();
      const double limit = static_cast<double>(march_limit(device, resolution)) * resolution.step;
      outcome.march = march(grid, state, task.unstable, clock, [&](double time) {
        watch.say(fmt::format("{:g} V: marched {:.0f} fs of {:g} at most", task.bias, time, limit));
        watch.poll();
      });
      keep(std::move(state));
      break;
    }
    default:
      keep(grid->solve(task.bias, task.start, precision));
  }
  return outcome;
}

}  // namespace wigner

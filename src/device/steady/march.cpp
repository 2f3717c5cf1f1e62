#include "device/steady/march.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "device/steady/evolution.hpp"
#include "device/steady/steady_test.hpp"
#include "wigner/errors.hpp"

namespace wigner {
namespace {

constexpr int usual_windows = 12;
constexpr Index samples_per_window = 100;

/// A current that counts as small.
double small_current(const Stack& stack) { return 1e-3 * stack.weaker_inflow(); }

}  // namespace

bool has_stayed(const Stack& stack, const DeviceState& start, double error, const Bands& end,
                double mean) {
  constexpr double same_branch = 5e-3;   // eV
  constexpr double same_current = 0.05;  // well above the error of the automatic time step
  for (std::size_t i = 0; i < end.x.size(); ++i) {
    if (std::abs(end.electrostatic[i] - start.bands.electrostatic[i]) > same_branch) return false;
  }
  return std::abs(mean - start.current) <=
         same_current * std::max(std::abs(start.current), small_current(stack)) + error;
}

Index window_steps(const Resolution& resolution) {
  return std::max<Index>(1, std::llround(resolution.window / resolution.step));
}

Index march_limit(const Device& device, const Resolution& resolution) {
  const double end = device.overrides.end.value_or(usual_windows * resolution.window);
  return std::llround(std::clamp(end / resolution.step, 1.0, 1e15));
}

MarchEnd march(const std::shared_ptr<const SteadySolver>& grid, DeviceState& state, bool unstable,
               PhaseClock& clock, const std::function<void(double time)>& poll) {
  const Device& device = grid->device();
  const Resolution& resolution = grid->resolution();
  const double bias = state.bands.bias;
  const Drive pushed{
      [bias, length = resolution.window / 2](double time) {
        return bias + (time < length ? 5e-3 * std::pow(std::sin(pi * time / length), 2) : 0);
      },
      true};
  const Evolution evolution(grid, unstable ? pushed : Drive::constant(bias),
                            [&](const Communicator&) -> const DeviceState& { return state; });
  Solver solver(evolution.problem(), Communicator::self(), clock);

  const Index limit = march_limit(device, resolution);
  const Index window = window_steps(resolution);
  const Index stride = ceil_div(window, samples_per_window);
  SteadyTest test(small_current(device.stack));
  bool settled = false;
  // The last window is a whole one wherever the limit allows, and the first takes what is left.
  for (Index end = limit < window ? limit : window + limit % window; !settled && end <= limit;
       end += window) {
    std::vector<double> currents;
    // A march of a few steps may take only one sample, which has no range.
    if (limit < window) currents.push_back(evolution.current(solver));
    while (solver.step() < end) {
      for (Index i = 0; i < stride && solver.step() < end; ++i) {
        poll(solver.time());
        solver.advance();
      }
      currents.push_back(evolution.current(solver));
      if (std::isfinite(currents.back())) continue;
      throw RunError(fmt::format("the march at {:g} V blew up after {:g} fs; shorten time.step",
                                 bias, solver.time()));
    }
    test.add_window(currents, end >= window);
    // A state that has clearly left need not ring down: a stationary solve takes over.
    const bool has_arrived =
        test.is_steady() ||
        (unstable && test.amplitude() < 0.1 * std::abs(test.mean() - state.current));
    settled = has_arrived && !(unstable && has_stayed(device.stack, state, 0,
                                                      evolution.state(solver).bands, test.mean()));
  }
  state = evolution.state(solver);
  return {test.mean(), test.amplitude(), solver.time(), settled};
}

}  // namespace wigner

#include "device/bias_point.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "device/steady_test.hpp"
#include "wigner/errors.hpp"

namespace wigner {
namespace {

constexpr int usual_windows = 12;
constexpr Index samples_per_window = 100;

/// A current that counts as small: a thousandth of what the weaker contact sends in.
double small_current(const Stack& stack) {
  const double density = stack.lighter_doping();
  return 1e-3 * amperes_per_cm2 * density * stack.gas().typical_speed(density) / 4;
}

double largest_difference(const Bands& a, const Bands& b) {
  double largest = 0;
  for (std::size_t i = 0; i < a.x.size(); ++i) {
    largest = std::max(largest, std::abs(a.electrostatic[i] - b.electrostatic[i]));
  }
  return largest;
}

}  // namespace

Index march_limit(const Device& device, const Resolution& resolution) {
  const double end = device.overrides.end.value_or(usual_windows * resolution.window);
  return std::llround(std::clamp(end / resolution.step, 1.0, 1e15));
}

PointSolver::PointSolver(const Device& device, const Communicator& communicator, PhaseClock& clock,
                         std::function<void()> poll)
    : device_(device),
      communicator_(communicator),
      clock_(clock),
      poll_(std::move(poll)),
      ladder_(device, communicator, poll_) {}

BiasPoint PointSolver::solve(double bias, const std::optional<Bands>& last) {
  constexpr double same_branch = 5e-3;  // eV
  const auto timing = clock_.time(Phase::transport);
  std::optional<Bands> start = last;
  BiasPoint point;
  for (int attempt = 0; attempt < 2; ++attempt) {
    point.stationary = ladder_.solve(bias, start);
    const DeviceState& state = point.stationary.state;
    point.bands = state.bands;
    // An iteration that failed is marched too, which may well take it to a steady state.
    const bool settled = (!device_.marches && state.converged) || march(point);
    point.converged =
        settled && state.converged && largest_difference(point.bands, state.bands) < same_branch;
    if (point.converged) {
      point.current = state.current(device_.stack.gas());
      point.bands = state.bands;
      point.unsettled.reset();
      break;
    }
    if (!settled && state.converged) break;
    start = point.bands;
  }
  return point;
}

bool PointSolver::march(BiasPoint& point) {
  const DeviceState& state = point.stationary.state;
  const Resolution& resolution = state.resolution;
  const Drive drive = Drive::constant(state.bands.bias);
  point.unsettled = std::make_unique<Solver>(
      device_problem(
          device_, resolution, drive, [&](const Communicator&) { return state.w; },
          [&](const Communicator&) { return ladder_.solver(point.stationary.rung).equilibrium(); }),
      communicator_, clock_);
  Solver& solver = *point.unsettled;

  const Index limit = march_limit(device_, resolution);
  const Index window = std::max<Index>(1, std::llround(resolution.window / resolution.step));
  const Index stride = ceil_div(window, samples_per_window);
  SteadyTest test(small_current(device_.stack));
  // The last window is a whole one wherever the limit allows, and the first takes what is left.
  for (Index end = limit < window ? limit : window + limit % window;
       !test.is_steady() && end <= limit; end += window) {
    std::vector<double> currents;
    while (solver.step() < end) {
      poll_();
      for (Index i = 0; i < stride && solver.step() < end; ++i) solver.advance();
      currents.push_back(terminal_current(device_, drive, solver));
      if (std::isfinite(currents.back())) continue;
      throw RunError(fmt::format("the march at {:g} V blew up after {:g} fs; shorten time.step",
                                 state.bands.bias, solver.time()));
    }
    test.add_window(currents, end >= window);
  }
  point.current = test.mean();
  point.amplitude = test.amplitude();
  point.marched_time += solver.time();
  if (const SelfConsistentField* field = solver.own_field()) {
    point.bands.electrostatic.assign(field->potential().begin(), field->potential().end());
  }
  return test.is_steady();
}

}  // namespace wigner

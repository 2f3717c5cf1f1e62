#include "device/steady/bias_point.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "device/steady/steady_test.hpp"
#include "wigner/errors.hpp"

namespace wigner {
namespace {

constexpr int usual_windows = 12;
constexpr Index samples_per_window = 100;

/// A current that counts as small.
double small_current(const Stack& stack) { return 1e-3 * stack.weaker_inflow(); }

double largest_difference(const Bands& a, const Bands& b) {
  double largest = 0;
  for (std::size_t i = 0; i < a.x.size(); ++i) {
    largest = std::max(largest, std::abs(a.electrostatic[i] - b.electrostatic[i]));
  }
  return largest;
}

/// Whether the march ended in the stationary state, to within the errors of both.
bool has_stayed(const BiasPoint& point, const Stack& stack) {
  constexpr double same_branch = 5e-3;   // eV
  constexpr double same_current = 0.05;  // well above the error of the automatic time step
  const DeviceState& state = point.stationary.state;
  const double current = state.current(stack.gas());
  const double allowed = same_current * std::max(std::abs(current), small_current(stack)) +
                         point.stationary.grid_error;
  return largest_difference(point.bands, state.bands) < same_branch &&
         std::abs(point.current - current) <= allowed;
}

}  // namespace

Index window_steps(const Resolution& resolution) {
  return std::max<Index>(1, std::llround(resolution.window / resolution.step));
}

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
  const auto timing = clock_.time(Phase::transport);
  std::optional<Bands> start = last;
  BiasPoint point;
  for (int attempt = 0; attempt < 2; ++attempt) {
    point.stationary = ladder_.solve(bias, start);
    const DeviceState& state = point.stationary.state;
    point.bands = state.bands;
    point.current = state.current(device_.stack.gas());
    // An iteration that failed is marched too, which may well take it to a steady state.
    point.settled = (!device_.marches && state.converged) || march(point);
    point.converged = point.settled && state.converged && has_stayed(point, device_.stack);
    if (point.converged) {
      point.current = state.current(device_.stack.gas());
      point.bands = state.bands;
      point.unsettled.reset();
      break;
    }
    // A linear device has no other stationary state to find.
    if (!device_.self_consistent || (!point.settled && state.converged)) break;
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
  const Index window = window_steps(resolution);
  const Index stride = ceil_div(window, samples_per_window);
  SteadyTest test(small_current(device_.stack));
  // The last window is a whole one wherever the limit allows, and the first takes what is left.
  for (Index end = limit < window ? limit : window + limit % window;
       !test.is_steady() && end <= limit; end += window) {
    std::vector<double> currents;
    // A march of a few steps may take only one sample, which has no range.
    if (limit < window) currents.push_back(terminal_current(device_, drive, solver));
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
  if (const MeanFields& fields = solver.mean_fields(); !fields.empty()) {
    point.bands.electrostatic = fields.potential(Region::all_of(solver.domain().grid.x));
  }
  return test.is_steady();
}

}  // namespace wigner

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "device/studies/sweep.hpp"
#include "device/studies/sweep_record.hpp"
#include "simulation/stop_control.hpp"
#include "simulation/summary.hpp"

namespace wigner {
namespace {

/// Thrown on all ranks at once. The bias in hand is dropped, and a restart solves it again.
struct Interruption {
  StopReason reason;
};

/// Whether the band of the lead that emits falls below that of its contact.
bool traps_electrons(const Stack& stack, const Bands& bands) {
  const int side = bands.bias >= 0 ? 0 : 1;
  const double edge = stack.contact(side).band_offset +
                      (side == 0 ? bands.electrostatic.front() : bands.electrostatic.back());
  for (std::size_t i = 0; i < bands.x.size(); ++i) {
    const double x = bands.x[i];
    const bool in_lead = side == 0 ? x < stack.active_face(0) : x > stack.active_face(1);
    const double depth = edge - stack.band_offset(x) - bands.electrostatic[i];
    if (in_lead && bands.bias != 0 && depth > stack.gas().thermal_energy() / 4) return true;
  }
  return false;
}

/// The finding, and the setting to change.
std::string why_unconverged(const Device& device, const BiasPoint& point) {
  const Resolution& resolution = point.stationary.state.resolution;
  if (point.settled && point.stationary.state.converged) {
    return fmt::format(
        "the march settled at {:.5g} A/cm^2, away from the stationary state with "
        "{:.5g}. Shorten time.step or remove method.shift",
        point.current, point.stationary.state.current(device.stack.gas()));
  }
  if (march_limit(device, resolution) < 2 * window_steps(resolution)) {
    return fmt::format("the steady-state test needs two windows of {:g} fs. Lengthen time.end",
                       resolution.window);
  }
  return fmt::format(
      "the current has a mean of {:.5g} and an amplitude of {:.3g} A/cm^2. If the "
      "device does not oscillate there, lengthen time.end",
      point.current, point.amplitude);
}

void report_point(const Device& device, const BiasPoint& point, double refined_current,
                  Reporter& reporter) {
  const double bias = point.bands.bias;
  const CheckedState& stationary = point.stationary;
  std::string line =
      fmt::format("{:>9g} V {:>12.5g} A/cm^2   grid error {:<8.2g} {} k cells", bias, point.current,
                  stationary.grid_error, stationary.state.resolution.k.cells);
  if (point.marched_time > 0) line += fmt::format(", marched {:g} fs", point.marched_time);
  if (!std::isnan(refined_current)) {
    line += fmt::format("; on a finer grid {:.5g}, an error of {:.2g}", refined_current,
                        std::abs(refined_current - point.current));
  }
  reporter.say(line);
  if (!point.converged) {
    reporter.warn(
        fmt::format("{:g} V is unconverged: {}, and solve that bias in a new folder or "
                    "with --overwrite; --restart keeps the rows that are done",
                    bias, why_unconverged(device, point)));
  } else if (!stationary.resolved) {
    const bool has_offset = bias != 0 && is_near_zero_bias(device.stack.gas(), bias);
    reporter.warn(
        fmt::format("the current at {:g} V may be off by {:.2g} A/cm^2, which is over {:g}%, on {} "
                    "k cells; check it with device.refine, or set a larger grid.kx{}",
                    bias, stationary.grid_error, 100 * GridLadder::tolerance,
                    stationary.state.resolution.k.cells,
                    has_offset ? ". At so small a bias, also subtract the current that the same "
                                 "grid gives at 0 V"
                               : ""));
  }
  if (device.self_consistent && !device.collisions && traps_electrons(device.stack, point.bands)) {
    reporter.warn(fmt::format("at {:g} V the emitter has states below its contact's band edge, "
                              "which ballistic electrons cannot fill, so the result depends on the "
                              "grid; remove device.relax_leads = false",
                              bias),
                  "trapped states");
  }
}

StopReason add_rows(const Sweep& sweep, RunOptions options, SweepRecord& record, Reporter& reporter,
                    const Communicator& ranks, PhaseClock& clock) {
  const Index first_row = record.rows();
  const std::optional<Index> max_rows = std::exchange(options.max_steps, std::nullopt);
  StopControl control(ranks, clock, options, std::numeric_limits<double>::infinity());
  PointSolver solver(sweep.device, ranks, clock, [&] {
    // A vote counts one call later, and a whole solve would be too long to wait for that.
    for (int call = 0; call < 2; ++call) {
      const StopReason reason = control.decide().stop;
      if (reason != StopReason::none) throw Interruption{reason};
    }
  });
  try {
    while (record.rows() < std::ssize(sweep.biases)) {
      if (record.rows() - first_row == max_rows) return StopReason::max_steps;
      const double bias = sweep.biases[record.rows()];
      BiasPoint point = solver.solve(bias, record.last_bands());
      double refined_current = std::numeric_limits<double>::quiet_NaN();
      if (point.converged && std::ranges::count(sweep.refined_biases, bias) > 0) {
        const auto timing = clock.time(Phase::checks);
        const DeviceState finer = solver.ladder().refine(point.stationary);
        if (finer.converged) refined_current = finer.current(sweep.device.stack.gas());
      }
      record.add(point, refined_current, clock);
      report_point(sweep.device, point, refined_current, reporter);
    }
  } catch (const Interruption& interruption) {
    return interruption.reason;
  }
  return StopReason::none;
}

}  // namespace

void run_sweep(const Sweep& sweep, const RunOptions& options, const Communicator& ranks,
               PhaseClock& clock) {
  Reporter reporter(ranks, options.quiet);
  check_sweep(sweep, ranks, reporter);
  SweepRecord record(sweep, options, ranks);
  const Index first_row = record.rows();
  if (first_row > 0) reporter.say(fmt::format("restarting after {} biases", first_row));
  if (first_row > 0 && record.has_new_grid()) {
    reporter.warn(
        "the new range of device.bias changes the automatic choices, and the rows that are done "
        "keep the earlier ones. For the same choices throughout, start again with --overwrite, or "
        "set grid.kx, grid.x and method.coherence_absorber from the first run on");
  }

  const auto summarise = [&](const std::string& status, std::string_view reason) {
    Summary summary{status, std::string(reason), record.rows(), record.rows() - first_row};
    summary.ranks = ranks.size();
    summary.warnings = reporter.warnings();
    return summary;
  };
  StopReason stop = StopReason::none;
  try {
    stop = add_rows(sweep, options, record, reporter, ranks, clock);
  } catch (const std::runtime_error& error) {
    leave_failure_summary(summarise("failed", error.what()), options.folder, ranks, clock);
    throw RunError(error.what());
  }

  Summary summary =
      stop == StopReason::none ? summarise("finished", "") : summarise("stopped", name_of(stop));
  summary.measure(clock, 0, ranks);
  ranks.on_root([&] { summary.write(options.folder); });
  reporter.say(fmt::format("{} after {}: {} of {} biases, {} unconverged; results in {}",
                           summary.status, format_duration(summary.wall_seconds), record.rows(),
                           sweep.biases.size(), record.unconverged_rows(),
                           options.folder.string()));
  if (stop != StopReason::none) {
    reporter.say(fmt::format("stopped by {}; go on with --restart", summary.reason));
  }
}

}  // namespace wigner

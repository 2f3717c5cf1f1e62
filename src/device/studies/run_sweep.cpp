#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "device/studies/bias_chain.hpp"
#include "device/studies/study.hpp"
#include "device/studies/sweep.hpp"
#include "device/studies/sweep_record.hpp"

namespace wigner {
namespace {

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

std::string line_for(const Device& device, const BiasPoint& point, Index k_cells) {
  std::string line = fmt::format("{:>9g} V {:>12.5g} A/cm^2   grid error {:<8.2g}", point.bias,
                                 point.current, point.error);
  if (!device.is_coherent) line += fmt::format(" {} k cells", k_cells);
  if (device.series_resistance > 0) {
    line += fmt::format(", {:.4g} V on the device", point.shown->bands.device_bias);
  }
  if (!std::isnan(point.coherent_current)) {
    line += fmt::format(", coherent solver {:.5g}", point.coherent_current);
  }
  if (point.marched_time > 0) line += fmt::format(", marched {:g} fs", point.marched_time);
  if (!std::isnan(point.refined_current)) {
    line += fmt::format("; on a finer grid {:.5g}, an error of {:.2g}", point.refined_current,
                        std::abs(point.refined_current - point.current));
  }
  return line;
}

std::string how_far_off(const Device& device, const BiasPoint& point, Index k_cells) {
  std::string text =
      fmt::format("the current at {:g} V may be off by {:.2g} A/cm^2, which is over {:g}%",
                  point.bias, point.error, 100 * GridLadder::tolerance);
  if (!device.is_coherent) text += fmt::format(", on {} k cells", k_cells);
  if (!point.converged()) {
    text += "; " + why_unconverged(device, point);
  } else if (!device.is_coherent) {
    text += "; check it with device.refine, or set a larger grid.kx";
  }
  if (!device.is_coherent && point.bias != 0 && is_near_zero_bias(device.stack.gas(), point.bias)) {
    text += ". At so small a bias, also subtract the current that the same grid gives at 0 V";
  }
  return text;
}

void report_point(const Device& device, const BiasPoint& point, Index k_cells, Reporter& reporter) {
  reporter.say(line_for(device, point, k_cells));
  if (!point.converged() && point.finding != BiasPoint::Finding::unsure_sign) {
    reporter.warn(
        fmt::format("{:g} V is unconverged: {}. To solve it again, use a new folder or "
                    "--overwrite; --restart keeps the rows that are done",
                    point.bias, why_unconverged(device, point)));
  } else if (!point.within_tolerance) {
    reporter.warn(how_far_off(device, point, k_cells));
  }
  if (device.self_consistent && !device.scatters() &&
      traps_electrons(device.stack, point.shown->bands)) {
    reporter.warn(fmt::format("at {:g} V the emitter has states below its contact's band edge, "
                              "which ballistic electrons cannot fill, so the result depends on the "
                              "grid; remove device.relax_leads = false",
                              point.bias),
                  "trapped states");
  }
}

/// As many rows as hold that many that the record lacks.
std::vector<BiasChain::Link> links_for(const Sweep& sweep, const SweepRecord& record,
                                       std::optional<Index> most) {
  std::vector<BiasChain::Link> links;
  for (Index row = 0, missing = 0; row < std::ssize(sweep.biases) && missing != most; ++row) {
    const double bias = sweep.biases[row];
    const bool is_done = record.rows().contains(row);
    if (!is_done) ++missing;
    if (!is_done && record.rows().contains(row - 1)) links.back().branch = record.branch(row - 1);
    links.push_back({bias, std::ranges::count(sweep.refined_biases, bias) > 0, is_done});
  }
  return links;
}

/// Those that are unconverged or miss their tolerance.
std::vector<SweepRecord::Row> marked_rows(const SweepRecord& record) {
  std::vector<SweepRecord::Row> marked;
  for (auto [number, row] : record.rows()) {
    const bool is_off = row.contains("within_tolerance") && row["within_tolerance"] == 0;
    if (row["converged"] != 0 && !is_off) continue;
    marked.push_back({{"row", number}, {"within_tolerance", !is_off}});
    for (const char* name : {"bias_V", "current_A_per_cm2", "grid_error_A_per_cm2", "converged"}) {
      marked.back()[name] = row[name];
    }
  }
  return marked;
}

}  // namespace

void run_sweep(const Sweep& sweep, const RunOptions& options, const Communicator& ranks,
               PhaseClock& clock) {
  Reporter reporter(ranks, options.quiet);
  check_sweep(sweep, ranks, reporter);
  SweepRecord record(sweep, options, ranks);
  const Index earlier_rows = std::ssize(record.rows());
  if (earlier_rows > 0) reporter.say(fmt::format("restarting after {} biases", earlier_rows));
  if (earlier_rows > 0 && record.has_new_grid()) {
    reporter.warn(
        "the new range of device.bias changes the automatic choices, and the rows that are done "
        "keep the earlier ones. For the same choices throughout, start again with --overwrite, or "
        "set grid.kx, grid.x and method.coherence_absorber from the first run on");
  }

  Workshop shop(sweep.device, options, ranks, reporter, clock);
  std::optional<BiasChain> chain;
  Index new_rows = 0;
  const auto report = [&](Index row, const BiasPoint& point) {
    ++new_rows;
    shop.finish_bias();
    report_point(sweep.device, point, std::llround(record.rows().at(row).at("k_cells")), reporter);
  };
  const BiasChain::Hooks hooks{
      report, [&](Index row, const BiasPoint& point) { record.add(row, point, clock); },
      [&](Index row) { record.drop_after(row); }};
  const auto work = [&] {
    const StopReason stop = shop.run([&] {
      chain.emplace(shop, links_for(sweep, record, options.max_steps), true, hooks).start();
    });
    if (chain) {
      for (const auto& [row, point] : chain->waiting()) report(row, point);
    }
    const bool is_whole = ranks.any(record.rows().size() == sweep.biases.size());
    return is_whole ? StopReason::none : stop == StopReason::none ? StopReason::max_steps : stop;
  };
  const auto describe_rows = [&](Summary& summary) {
    summary.steps = std::ssize(record.rows());
    summary.steps_this_run = new_rows;
    summary.marked_rows = marked_rows(record);
  };
  const Summary summary =
      run_with_summary(work, describe_rows, options.folder, reporter, ranks, clock);

  const auto lacking = [&](const char* mark) {
    return std::ranges::count(*summary.marked_rows, 0.0,
                              [&](const auto& row) { return row.at(mark); });
  };
  reporter.say(
      fmt::format("{} after {}: {} of {} biases, {} unconverged, {} outside {:g}%; results in {}",
                  summary.status, format_duration(summary.wall_seconds), summary.steps,
                  sweep.biases.size(), lacking("converged"), lacking("within_tolerance"),
                  100 * GridLadder::tolerance, options.folder.string()));
  if (summary.status == "stopped") {
    reporter.say(fmt::format("stopped by {}; go on with --restart", summary.reason));
  }
}

}  // namespace wigner

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "device/steady/bias_point.hpp"
#include "device/steady/stationary.hpp"
#include "device/studies/read_device.hpp"
#include "device/studies/sweep.hpp"
#include "device/studies/transient.hpp"
#include "simulation/preflight.hpp"

namespace wigner {
namespace {

/// As they stand among the sweep's own, from which they may differ by rounding.
std::vector<double> read_refined_biases(const Section& table, const std::vector<double>& biases) {
  if (!table.has("refine")) return {};
  std::vector<double> refined = read_biases(table, "refine");
  for (double& wanted : refined) {
    const double nearest =
        std::ranges::min(biases, {}, [&](double b) { return std::abs(b - wanted); });
    if (std::abs(nearest - wanted) > 1e-9) {
      table.fail("refine",
                 fmt::format("{:g} is no bias of the sweep; the nearest is {:g}", wanted, nearest));
    }
    wanted = nearest;
  }
  return refined;
}

}  // namespace

Sweep read_sweep(const Deck& deck, const std::vector<std::string>& petsc_options) {
  const Section table = deck.section("device");
  if (!table.exists()) table.fail("", "is missing; wigner iv needs it. See `wigner new device`");
  if (has_driven_bias(deck)) {
    table.fail("bias",
               "depends on time, which is for `wigner run`; for `wigner iv` list the biases");
  }
  std::vector<double> biases = read_biases(table, "bias");
  if (table.flag("sweep_back", false)) {
    const std::vector<double> back(biases.rbegin() + 1, biases.rend());
    biases.insert(biases.end(), back.begin(), back.end());
  }

  Job march{deck};
  Device device = read_device(deck, biases, petsc_options, march.warnings);
  // A fixed potential leaves the equation linear and damped, so nothing could lead away.
  const bool is_timed = device.overrides.step || device.overrides.end;
  device.marches =
      table.has("march") ? table.flag("march", true) : device.self_consistent || is_timed;
  if (device.self_consistent && !device.marches && !petsc_options.empty()) {
    table.fail("march", fmt::format("is false, and PETSc options such as {} steer only the Poisson "
                                    "solver of the march; remove the options, or this key",
                                    petsc_options.front()));
  }
  const std::vector<double> refined = read_refined_biases(table, biases);

  const Resolution resolution = choose_resolution(device);
  const double largest = std::ranges::max(
      biases, {}, [&](double bias) { return std::abs(device.stack.right_potential(bias)); });
  march.problem = device_problem(device, resolution, Drive::constant(largest), {}, {});
  march.problem.steps = march_limit(device, resolution);
  const Section output = deck.section("output");
  Series& snapshots = march.output.series.front();
  if (!output.flag("w", true)) snapshots.kind = Series::Kind::density;
  snapshots.precision =
      static_cast<Precision>(output.choice("precision", {"double", "single"}, "double"));
  for (const std::string& warning : deck.unused_keys()) march.warnings.push_back(warning);
  return {device, biases, refined, march};
}

void check_sweep(const Sweep& sweep, const Communicator& ranks, Reporter& reporter) {
  preflight(sweep.march, ranks, reporter);
  try_petsc_options(sweep.march.problem, ranks);
  const Device& device = sweep.device;
  const Resolution resolution = choose_resolution(device);
  reporter.say(describe(device, resolution));
  reporter.say(fmt::format("sweep: {} biases between {:g} and {:g} V; each solve holds {}",
                           sweep.biases.size(), device.lowest_bias, device.highest_bias,
                           format_bytes(stationary_bytes(resolution.x, resolution.k))));
  if (!device.overrides.k_cells) {
    reporter.say(fmt::format("  a bias takes up to {} k cells if it needs them to be within {:g}%",
                             automatic_k_limit(device), 100 * GridLadder::tolerance));
  }
  if (device.marches) {
    reporter.say(fmt::format("  each is then marched in windows of {:g} fs, for {:g} fs at most",
                             resolution.window,
                             sweep.march.problem.time_at(sweep.march.problem.steps)));
  }
  if (ranks.size() > 2) reporter.say("  stationary solves use two ranks; the others only march");
}

}  // namespace wigner

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "device/steady/evolution.hpp"
#include "device/steady/grid_ladder.hpp"
#include "device/steady/march.hpp"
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
  march.checks_resolution = false;
  Device device = read_device(deck, biases, petsc_options, march.warnings);
  // A fixed potential leaves the equation linear and damped, so nothing could lead away.
  const bool asks_for_march = device.overrides.step || device.overrides.end ||
                              (device.self_consistent && !petsc_options.empty());
  device.marches = table.has("march") ? table.flag("march", true) : asks_for_march;
  device.tests_stability = !device.is_linear() && (device.marches || !table.has("march"));
  if (device.self_consistent && !device.marches && !petsc_options.empty()) {
    table.fail("march", fmt::format("is false, and PETSc options such as {} steer only the Poisson "
                                    "solver of the march; remove the options, or this key",
                                    petsc_options.front()));
  }
  const std::vector<double> refined = read_refined_biases(table, biases);
  if (device.is_coherent && !refined.empty()) {
    table.fail("refine",
               "is for the Wigner solver; the coherent one refines its own mesh, so remove it");
  }

  if (!device.is_coherent) {
    const Resolution resolution = choose_resolution(device);
    const double largest = std::ranges::max(
        biases, {}, [&](double bias) { return std::abs(device.stack.right_potential(bias)); });
    march.problem =
        Evolution(std::make_shared<SteadySolver>(device, resolution), Drive::constant(largest), {})
            .problem();
    march.problem.steps = march_limit(device, resolution);
  }
  const Section output = deck.section("output");
  Series& snapshots = march.output.series.front();
  if (!output.flag("w", true) || device.is_coherent) snapshots.kind = Series::Kind::density;
  snapshots.precision =
      static_cast<Precision>(output.choice("precision", {"double", "single"}, "double"));
  // The same deck serves `wigner ac`.
  if (table.has("frequencies_THz")) table.numbers("frequencies_THz");
  for (const std::string& warning : deck.unused_keys()) march.warnings.push_back(warning);
  return {device, biases, refined, march};
}

void check_sweep(const Sweep& sweep, const Communicator& ranks, Reporter& reporter) {
  const Device& device = sweep.device;
  reporter.say(device.description);
  const std::string range =
      fmt::format("sweep: {} biases between {:g} and {:g} V", sweep.biases.size(),
                  device.lowest_bias, device.highest_bias);
  if (device.is_coherent) {
    for (const std::string& warning : sweep.march.warnings) reporter.warn(warning);
    reporter.say(range + ", by the coherent solver");
    return;
  }
  // Each march has one rank to itself.
  ranks.agree([&] {
    preflight(sweep.march, Communicator::self(), reporter);
    try_petsc_options(sweep.march.problem, Communicator::self());
  });
  const Resolution resolution = choose_resolution(device);
  reporter.say(describe(device, resolution));
  reporter.say(fmt::format("{}; each rank's solve holds up to {}", range,
                           format_bytes(stationary_bytes(device, resolution))));
  if (!device.overrides.k_cells) {
    reporter.say(fmt::format("  a bias takes up to {} k cells if it needs them to be within {:g}%",
                             automatic_k_limit, 100 * GridLadder::tolerance));
  }
  if (device.marches || device.tests_stability) {
    reporter.say(fmt::format("  {} then marched in windows of {:g} fs, for {:g} fs at most",
                             device.marches ? "each is" : "one that proves unstable is",
                             resolution.window,
                             sweep.march.problem.time_at(sweep.march.problem.steps)));
  }
}

}  // namespace wigner

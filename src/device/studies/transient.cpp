#include "device/studies/transient.hpp"

#include <fmt/format.h>

#include <array>
#include <cmath>

#include "device/stack/describe.hpp"
#include "device/steady/evolution.hpp"
#include "device/studies/read_device.hpp"

namespace wigner {
namespace {

/// The state that a transient starts from. Each rank solves for it, once the run asks.
StateSource steady_start(const std::shared_ptr<SteadySolver>& grid, double bias) {
  return [grid, bias, state = std::make_shared<std::optional<DeviceState>>()](
             const Communicator& ranks) -> const DeviceState& {
    if (*state) return **state;
    ranks.agree([&] {
      constexpr double precision = 1e-8;
      const bool needs = SteadySolver::needs_equilibrium(grid->device());
      grid->relax_to(needs ? grid->find_equilibrium({}, precision).w : Matrix());
      if (state->emplace(grid->solve(bias, {}, precision)).converged) return;
      throw RunError(fmt::format(
          "no steady state to start from was found at {:g} V; let device.bias start from 0", bias));
    });
    return **state;
  };
}

Drive read_drive(const Section& table) {
  if (table.is_list("bias") || table.is_table("bias")) {
    table.fail("bias",
               "is a sweep, which is for `wigner iv`; for `wigner run` give a number or a formula "
               "in t, such as \"0.1*tanh(t/20)\"");
  }
  const Expression formula = table.expression("bias", {"t"});
  const auto bias = [formula, place = table.where("bias")](double time) {
    const double value = formula(std::array{time});
    if (std::isfinite(value)) return value;
    throw InputError(fmt::format(
        "{}: is not finite at t = {:g}; make it finite from t = 0 to a step past time.end", place,
        time));
  };
  return {bias, formula.uses("t")};
}

/// Makes the automatic choices the deck's defaults. They follow the biases up to time.end, so a
/// restart must compare them, and must accept the earlier values when the user gives them.
void pin_choices(const Deck& deck, Device& device) {
  const Resolution chosen = choose_resolution(device);
  const auto tidy = [](double value) { return std::round(value * 1e12) / 1e12; };
  const Section x = deck.section("grid").section("x");
  const Section k = deck.section("grid").section("kx");
  Overrides& given = device.overrides;
  given.x_min = x.number("min", tidy(chosen.x.min));
  given.x_max = x.number("max", tidy(chosen.x.max));
  given.x_cells = x.integer("cells", 1, chosen.x.cells, chosen.x.cells);
  given.k_max = k.number("max", given.k_max.value_or(tidy(chosen.k_max())));
  given.k_cells = k.integer("cells", 1, chosen.k.cells, chosen.k.cells);
  given.edge_width = deck.section("device").number("edge_width", tidy(chosen.edge_width));
  given.coherence_absorber =
      deck.section("method").number("coherence_absorber", tidy(chosen.coherence_absorber));
}

}  // namespace

bool has_driven_bias(const Deck& deck) {
  const Section table = deck.section("device");
  return table.has("bias") && !table.is_list("bias") && !table.is_table("bias") &&
         table.space_function("bias", 0, true).depends_on_time;
}

Transient read_transient(const Deck& deck, const std::vector<std::string>& petsc_options) {
  constexpr int samples = 4000;
  const Drive drive = read_drive(deck.section("device"));
  const double end = deck.section("time").positive("end");
  // Rounded outwards, so that a restart with a later end finds the same peaks and the same grid.
  std::vector<double> biases;
  for (int i = 0; i <= samples; ++i) {
    const double bias = drive.bias(end * i / samples);
    biases.push_back(std::copysign(std::ceil(std::abs(bias) * 20 - 0.01) / 20, bias));
  }

  Job job{deck};
  Device device = read_device(deck, biases, petsc_options, job.warnings);
  if (device.is_coherent) {
    deck.section("device").fail("solver",
                                "is \"coherent\", which has no time; a transient needs \"wigner\"");
  }
  pin_choices(deck, device);
  const Resolution resolution = choose_resolution(device);
  const auto grid = std::make_shared<SteadySolver>(device, resolution);
  const Evolution evolution(grid, drive, steady_start(grid, drive.bias(0)));
  job.problem = evolution.problem();
  deck.section("time").positive("step", resolution.step);
  read_time(deck, job.problem, job.warnings);
  try_petsc_options(job.problem, deck.section("device").ranks());

  job.output = read_output(deck, job.problem.grid);
  job.output.density_per_volume = true;
  job.checks_resolution = false;
  job.side_tables["layers.csv"] = [stack = device.stack](const std::filesystem::path& folder) {
    write_layers(stack, folder);
  };
  const bool has_resistance = device.series_resistance > 0;
  job.extra_observables = {
      {"current_A_per_cm2", "bias_V"}, [=](Solver& solver) {
        std::vector values{evolution.current(solver), drive.bias(solver.time())};
        if (has_resistance) values.push_back(evolution.device_bias(solver));
        return values;
      }};
  if (has_resistance) job.extra_observables.names.emplace_back("device_bias_V");
  for (const std::string& warning : deck.unused_keys()) job.warnings.push_back(warning);
  return {job, device.description + "\n" + describe(device, resolution)};
}

}  // namespace wigner

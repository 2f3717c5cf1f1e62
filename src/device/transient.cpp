#include "device/transient.hpp"

#include <fmt/format.h>

#include <cmath>

#include "device/evolution.hpp"
#include "device/read_device.hpp"

namespace wigner {
namespace {

/// The stationary states that a transient needs, solved for only once the run asks for them.
class Origin {
 public:
  Origin(const Device& device, const Resolution& resolution)
      : device_(device), resolution_(resolution) {}

  Matrix steady_state(double bias, const Communicator& ranks) {
    DeviceState state = solver(ranks).solve(bias);
    if (state.converged) return std::move(state.w);
    throw RunError(fmt::format(
        "no steady state to start from was found at {:g} V; let device.bias start from 0", bias));
  }
  Matrix equilibrium(const Communicator& ranks) { return solver(ranks).equilibrium(); }

 private:
  SteadySolver& solver(const Communicator& ranks) {
    return solver_ ? *solver_ : solver_.emplace(device_, resolution_, ranks);
  }

  Device device_;
  Resolution resolution_;
  std::optional<SteadySolver> solver_;
};

Drive read_drive(const Section& table) {
  if (table.is_list("bias") || table.is_table("bias")) {
    table.fail("bias",
               "is a sweep, which is for `wigner iv`; for `wigner run` give a number or a formula "
               "in t, such as \"0.1*tanh(t/20)\"");
  }
  const Formula formula = table.space_function("bias", 0, true);
  return {[formula](double time) { return formula.function({}, time); }, formula.depends_on_time};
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
  const Device device = read_device(deck, biases, petsc_options, job.warnings);
  const Resolution resolution = choose_resolution(device);
  const auto origin = std::make_shared<Origin>(device, resolution);
  job.problem = device_problem(
      device, resolution, drive,
      [origin, bias = drive.bias(0)](const Communicator& ranks) {
        return origin->steady_state(bias, ranks);
      },
      [origin](const Communicator& ranks) { return origin->equilibrium(ranks); });
  deck.section("time").positive("step", resolution.step);
  read_time(deck, job.problem, job.warnings);
  deck.section("grid").identify(
      "kx", fmt::format("{} cells to {:g} /nm, with an absorber of {:g} /fs", resolution.k.cells,
                        resolution.k_max(), resolution.coherence_absorber));
  deck.section("grid").identify(
      "x", fmt::format("{} cells from {:g} to {:g} nm", resolution.x.cells, resolution.x.min,
                       resolution.x.max));

  job.output = read_output(deck, job.problem.grid);
  job.output.density_per_volume = true;
  job.checks_resolution = false;
  job.extra_observables = {
      {"current_A_per_cm2", "bias_V"}, [device, drive](Solver& solver) {
        return std::vector{terminal_current(device, drive, solver), drive.bias(solver.time())};
      }};
  for (const std::string& warning : deck.unused_keys()) job.warnings.push_back(warning);
  return {job, describe(device, resolution)};
}

}  // namespace wigner

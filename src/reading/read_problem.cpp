#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "physics/potentials/potentials.hpp"
#include "physics/states/states.hpp"
#include "physics/terms/terms.hpp"
#include "reading/readers.hpp"

namespace wigner {

Keys run_keys() {
  const Keys time{{"time.end", "when the run ends"},
                  {"time.step", "shortened until it divides the end"},
                  {"time.allow_unstable", "run a step past the stability limit"}};
  const Keys accuracy{
      {"accuracy.tolerance", "the share of their peaks by which w and the density may err"},
      {"accuracy.pilots.deck", "recorded: the checksum of what was piloted"},
      {"accuracy.pilots.end", "recorded: the end time of the pilots"},
      {"accuracy.pilots.step_error", "recorded: the error that the step is to make"},
      {"accuracy.pilots.grid_error", "recorded: the error that the grid is to make"},
      {"accuracy.pilots.unseen_error", "recorded: the error that the run itself cannot show"},
      {"accuracy.pilots.unseen_from", "recorded: the key behind most of that"},
      {"accuracy.pilots.observables", "recorded: the step's error and the size of each"}};
  return material_keys() + grid_keys() + time + accuracy + method_keys() + boundary_keys() +
         state_keys() + potential_keys() + term_keys() + output_keys();
}

Problem read_problem(const Deck& deck, Warnings& warnings) {
  Problem problem;
  read_grid(deck, problem);
  read_material(deck, problem);
  read_time(deck, problem, warnings);
  problem.tolerance = read_tolerance(deck);
  read_scheme(deck, problem);
  const FileReaders files{read_table_file, read_profile_file, read_snapshot_file};
  const Reading reading{deck,  problem, problem.step, problem.method.has_step_limit(),
                        files, warnings};
  problem.potentials = read_potentials(reading, deck.section("potential"));
  read_terms(reading);
  read_shift(deck, problem);
  check_flight(deck, problem);
  read_inflow(deck, problem);
  read_absorbers(deck, problem, warnings);
  problem.initial = read_state(reading);
  check_method(deck, problem);
  return problem;
}

double read_tolerance(const Deck& deck) {
  const Section table = deck.section("accuracy");
  if (!table.exists()) return 0;
  const double tolerance = table.positive("tolerance");
  if (tolerance > 0.1 || tolerance < 1e-10) {
    table.fail("tolerance", fmt::format("is {:g}; give a share of the peak from 1e-10, below which "
                                        "rounding shows, to 0.1",
                                        tolerance));
  }
  return tolerance;
}

void read_time(const Deck& deck, Problem& problem, Warnings& warnings) {
  constexpr double max_steps = 1e12;
  const Section time = deck.section("time");
  const double end = time.positive("end");
  problem.step = time.positive("step");
  problem.allow_unstable = time.flag("allow_unstable", false);
  const double ratio = end / problem.step;
  if (ratio > max_steps) {
    time.fail("step", fmt::format("gives {:g} steps, and the limit is {:g}; lengthen it", ratio,
                                  max_steps));
  }
  problem.steps = std::llround(ratio);
  if (problem.steps > 0 && std::abs(ratio - std::round(ratio)) <= std::min(1e-3, 1e-9 * ratio))
    return;
  problem.steps = static_cast<Index>(std::floor(ratio)) + 1;
  const double asked = std::exchange(problem.step, end / static_cast<double>(problem.steps));
  warnings.push_back(
      fmt::format("{} = {:g} does not divide time.end = {:g}; taking {} steps of {:.9g}",
                  time.where("step"), asked, end, problem.steps, problem.step));
}

}  // namespace wigner

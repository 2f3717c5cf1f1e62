#include "device/steady/grid_ladder.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "device/stationary/response.hpp"

namespace wigner {
namespace {

using Direction = int Rung::*;

Rung climbed(Rung rung, Direction direction) {
  ++(rung.*direction);
  return rung;
}

}  // namespace

Refinement Rung::refinement() const {
  return {std::pow(2, coherence / 2.0), std::pow(1.25, detail), std::pow(1.25, reach), channels};
}

bool is_near_zero_bias(const ElectronGas& gas, double bias) {
  return std::abs(bias) < 0.1 * gas.thermal_energy();
}

double stationary_bytes(const Device& device, const Resolution& resolution) {
  return LinearResponse<double>::bytes(resolution.x, resolution.k, resolution.channels,
                                       slow_wavevector(device));
}

bool GridLadder::can_climb_to(const Rung& rung) const {
  constexpr int most_steps = 3;
  constexpr double most_bytes = 4e9;  // about a minute's solve
  const Overrides& given = device_.overrides;
  if (rung.channels > (given.channels ? 0 : 2 * most_steps)) return false;
  if (given.k_cells && rung != Rung{.channels = rung.channels}) return false;
  const bool width_is_fixed = given.k_max || given.x_cells || given.edge_width;
  if (std::max(rung.detail, rung.reach) > (width_is_fixed ? 0 : most_steps)) return false;
  const Resolution next = choose_resolution(device_, rung.refinement());
  return (given.k_cells || next.k.cells <= automatic_k_limit) &&
         stationary_bytes(device_, next) < std::min(memory_, most_bytes);
}

LadderVerdict GridLadder::judge(double bias, double one_way_current,
                                const std::map<Rung, RungCurrent>& readings) const {
  LadderVerdict verdict;
  Rung& rung = verdict.rung;
  bool all_converged = true;
  const auto current = [&](const Rung& on) {
    const auto found = readings.find(on);
    if (found == readings.end()) {
      verdict.wanted.push_back(on);
      return 0.0;
    }
    all_converged = all_converged && found->second.converged;
    return found->second.current;
  };
  // Near zero bias the current is a small difference of two flows. Errors scale with those, so no
  // grid within reach may bring them to 1% of the current, and none gets below their rounding.
  // A thermal profile is not quite stationary on the grid, which adds an offset of its own.
  const double flow = (device_.trapping_bands ? 1 : 0.2) * std::abs(one_way_current);
  const double floor = std::max(tolerance * flow, 1e-11 * device_.stack.weaker_inflow());
  const auto allowed = [&](double value) { return std::max(tolerance * std::abs(value), floor); };
  // A current that stays all error, which hardly falls, is beyond the reach of the grids.
  double hopeless_error = HUGE_VAL;
  const auto may_climb = [&](double error, double value) {
    const bool is_lost = error > 0.5 * std::abs(value);
    const double before = std::exchange(hopeless_error, is_lost ? error : HUGE_VAL);
    return all_converged && (!is_lost || error < before / 4);
  };

  // These directions are settled on a short range of η, where solves are cheap.
  std::vector<Direction> directions{&Rung::detail};
  if (!device_.stack.has_one_mass())
    directions.insert(directions.end(), {&Rung::reach, &Rung::channels});
  double probed_error = 0;
  while (true) {
    const Rung probe = rung.at(probing_coherence);
    const double value = current(probe);
    std::vector<double> errors;
    for (const Direction direction : directions) {
      // A step removes about 2/3 of the error of the edges, and nearly all of the others.
      const double scale = direction == &Rung::detail ? 1.5 : 1.1;
      errors.push_back(scale * std::abs(current(climbed(probe, direction)) - value));
    }
    if (!verdict.wanted.empty()) return verdict;
    probed_error = 0;
    for (const double error : errors) probed_error += error;
    if (probed_error <= 0.7 * allowed(value) || !may_climb(probed_error, value)) break;
    const Rung before = rung;
    for (std::size_t i = 0; i < directions.size(); ++i) {
      const bool is_large = errors[i] >= 0.5 * std::ranges::max(errors);
      if (is_large && can_climb_to(climbed(rung, directions[i]))) ++(rung.*directions[i]);
    }
    if (rung == before) break;
  }

  verdict.has_probed = true;
  // The error can swing as η grows, so two grids may agree by chance. The step before them shows
  // it.
  const auto scout = readings.find(scouting_rung);
  double step_before = scout != readings.end() && scout->second.converged
                           ? std::abs(current({probing_coherence}) - scout->second.current)
                           : 0;
  for (;; ++rung.coherence) {
    const double value = current(rung);
    const double step = std::abs(value - current(rung.at(rung.coherence - 1)));
    if (!verdict.wanted.empty()) return verdict;
    const double error = std::max(step, step_before / 16);
    verdict.error = error + probed_error + readings.at(rung).noise;
    // The floor ends the climb, but excuses an error only where there is no current to compare
    // with.
    verdict.within_tolerance =
        verdict.error <= (bias == 0 ? allowed(value) : tolerance * std::abs(value));
    const bool is_done = verdict.error <= allowed(value) || error <= 0.3 * verdict.error;
    if (is_done || !may_climb(error, value) || !can_climb_to(climbed(rung, &Rung::coherence))) {
      return verdict;
    }
    step_before = step;
  }
}

}  // namespace wigner

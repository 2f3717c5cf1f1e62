#include "accuracy/pilot.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "accuracy/field_gap.hpp"
#include "accuracy/tail_watch.hpp"
#include "simulation/observables.hpp"

namespace wigner {
namespace {

/// Holds two runs to each other at the times that they share.
class Comparison {
 public:
  Comparison(Solver& fine, Solver& coarse, const std::array<ExtraObservables, 2>& observables)
      : fine_(fine),
        gap_(coarse, fine),
        of_fine_(fine, observables[0]),
        of_coarse_(coarse, observables[1]) {}

  void add_to(Findings& findings) {
    findings.gap = std::max(findings.gap, gap_.now());
    of_fine_.measure();
    of_coarse_.measure();
    const std::vector<double> values = of_fine_.collect().front().values;
    const std::vector<double> others = of_coarse_.collect().front().values;
    findings.observables.resize(values.size());
    for (std::size_t i = 0; i < values.size(); ++i) {
      Findings::Observable& found = findings.observables[i];
      const std::string& name = of_fine_.names()[i];
      found.gap = std::max(found.gap, std::abs(values[i] - others[i]));
      found.size = std::max({found.size, std::abs(values[i]), extent_behind(name)});
      // The layers take their share once a step, which tells in every sum while they hold any mass.
      found.is_first_order = fine_.problem().absorber.any();
    }
  }

 private:
  /// A mean that is nil by symmetry still errs with the width of its axis.
  double extent_behind(const std::string& name) const {
    const Grid& grid = fine_.problem().grid;
    for (int axis = 0; axis < grid.dimension(); ++axis) {
      if (name == "mean_" + std::string(space_names[axis])) return grid.x[axis].length() / 2;
      if (name == "mean_" + std::string(wave_names[axis])) return grid.k[axis].length() / 2;
    }
    return name.starts_with("escaped_") ? 1 : 0;
  }

  Solver& fine_;
  FieldGap gap_;
  Observables of_fine_;
  Observables of_coarse_;
};

}  // namespace

Findings fly_pilot(const Request& request, const PilotProblems& runs,
                   const std::function<void(Index step)>& poll) {
  const Problem& fine = runs.fine;
  const Problem& coarse = runs.coarse;
  PhaseClock clock;
  Solver solver(fine, request.ranks(), clock);
  Solver partner(coarse, request.ranks(), clock);
  std::optional<Solver> far;
  std::optional<FieldGap> layer_gap;
  if (runs.far) layer_gap.emplace(solver, far.emplace(*runs.far, request.ranks(), clock));
  TailWatch watch(fine, solver.sweep());
  Comparison comparison(solver, partner, runs.observables);
  const Index meetings = std::gcd(fine.steps, coarse.steps);
  const Index between = fine.steps / meetings;
  const std::vector<Index> inspected =
      inspection_steps(fine.steps, std::clamp<Index>(fine.steps / 4, 6, 100));
  const std::vector<Index> compared =
      inspection_steps(meetings, std::clamp<Index>(meetings / 3, 3, 20));

  Findings findings;
  for (Index step = 0; step <= fine.steps; ++step) {
    poll(step);
    if (step > 0) solver.advance();
    findings.time = solver.time();
    if (std::ranges::binary_search(inspected, step)) {
      watch.inspect(solver.glimpse());
      findings.peak = watch.peak();
      findings.tails = watch.tails();
      if (GridErrors(request, fine, findings.tails).worst_free().share > hopeless_share)
        findings.ending = Findings::Ending::grid_too_small;
    }
    // Too long a step also throws w to the sides, so the gap decides which of them has failed.
    const bool has_failed = findings.ending != Findings::Ending::whole;
    if (step % between != 0 ||
        !(has_failed || std::ranges::binary_search(compared, step / between)))
      continue;
    while (partner.step() < step / between * (coarse.steps / meetings)) partner.advance();
    comparison.add_to(findings);
    while (far && far->step() < step) far->advance();
    if (layer_gap) findings.layer_gap = std::max(findings.layer_gap, layer_gap->now());
    if (findings.gap > (has_failed ? 1 : 2) * hopeless_share)
      findings.ending = Findings::Ending::step_too_long;
    if (findings.ending != Findings::Ending::whole) break;
  }
  return findings;
}

}  // namespace wigner

#include "accuracy/pilot.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "accuracy/tail_watch.hpp"
#include "simulation/observables.hpp"

namespace wigner {
namespace {

/// Holds two runs to each other at the times that they share.
class Comparison {
 public:
  Comparison(Solver& fine, Solver& coarse, const std::array<ExtraObservables, 2>& observables)
      : fine_(fine),
        coarse_(coarse),
        of_fine_(fine, observables[0]),
        of_coarse_(coarse, observables[1]) {
    const Problem& problem = coarse.problem();
    const Mesh& finer = fine.problem().grid.x;
    for (Index column = 0; column < problem.grid.x.size(); ++column) {
      if (problem.absorber.covers(problem.grid.x, problem.grid.x.point(column))) continue;
      MultiIndex node = problem.grid.x.unflatten(column);
      for (int axis = 0; axis < finer.dimension(); ++axis)
        node[axis] *= finer[axis].cells / problem.grid.x[axis].cells;
      columns_.push_back({finer.flatten(node), column});
    }
  }

  void add_to(Findings& findings) {
    findings.gap = std::max(findings.gap, gap_of_fields());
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

  double gap_of_fields() {
    const Domain& domain = fine_.domain();
    const Field& w = fine_.solution();
    const Field& other = coarse_.solution();
    std::array<double, 2> of_w{};                   // the gap and the peak
    std::vector<double> sums(2 * columns_.size());  // over k, of the same
    for (Index k = domain.rows.begin; k < domain.rows.end; ++k) {
      for (std::size_t i = 0; i < columns_.size(); ++i) {
        const double value = w.at(k, columns_[i][0]);
        const double gap = value - other.at(k, columns_[i][1]);
        of_w = {std::max(of_w[0], std::abs(gap)), std::max(of_w[1], std::abs(value))};
        sums[2 * i] += gap;
        sums[2 * i + 1] += value;
      }
    }
    domain.communicator.max(of_w);
    domain.communicator.sum(sums);
    if (!std::isfinite(std::reduce(sums.begin(), sums.end()))) return HUGE_VAL;
    std::array<double, 2> of_density{};
    for (std::size_t i = 0; i < sums.size(); ++i)
      of_density[i % 2] = std::max(of_density[i % 2], std::abs(sums[i]));
    return std::max(share_of_peak(of_w, peaks_[0]), share_of_peak(of_density, peaks_[1]));
  }

  static double share_of_peak(const std::array<double, 2>& gap_and_peak, double& largest_so_far) {
    const double peak = peak_that_counts(gap_and_peak[1], largest_so_far);
    return peak > 0 ? gap_and_peak[0] / peak : 0;
  }

  Solver& fine_;
  Solver& coarse_;
  Observables of_fine_;
  Observables of_coarse_;
  std::vector<std::array<Index, 2>> columns_;  ///< of each, at the same place
  std::array<double, 2> peaks_{};
};

}  // namespace

Findings fly_pilot(const Request& request, const Problem& fine, const Problem& coarse,
                   const std::array<ExtraObservables, 2>& observables,
                   const std::function<void(Index step)>& poll) {
  PhaseClock clock;
  Solver solver(fine, request.ranks(), clock);
  Solver partner(coarse, request.ranks(), clock);
  TailWatch watch(fine, solver.sweep());
  Comparison comparison(solver, partner, observables);
  const Index meetings = std::gcd(fine.steps, coarse.steps);
  const Index between = fine.steps / meetings;
  const std::vector<Index> inspected =
      inspection_steps(fine.steps, std::clamp<Index>(fine.steps / 4, 6, 100));
  const std::vector<Index> compared =
      inspection_steps(meetings, std::clamp<Index>(meetings / 3, 3, 20));

  Findings findings;
  for (Index step = 0; findings.ending == Findings::Ending::whole && step <= fine.steps; ++step) {
    poll(step);
    if (step > 0) solver.advance();
    findings.time = solver.time();
    if (std::ranges::binary_search(inspected, step)) {
      watch.inspect(solver.glimpse());
      findings.tails = watch.tails();
      if (GridErrors(request, fine, findings.tails).worst_free().share > hopeless_share)
        findings.ending = Findings::Ending::grid_too_small;
    }
    if (step % between != 0 || !std::ranges::binary_search(compared, step / between)) continue;
    while (partner.step() < step / between * (coarse.steps / meetings)) partner.advance();
    comparison.add_to(findings);
    if (findings.gap > 2 * hopeless_share) findings.ending = Findings::Ending::step_too_long;
  }
  return findings;
}

}  // namespace wigner

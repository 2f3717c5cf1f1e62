#pragma once

#include <string>
#include <vector>

#include "reading/readers.hpp"
#include "stepping/solver.hpp"
#include "support/fields.hpp"

namespace wigner::test {

using Settings = std::vector<std::string>;

inline Settings operator+(Settings first, const Settings& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

/// small.toml with some settings, run to its end.
struct SmallRun {
  explicit SmallRun(const Settings& settings, const Communicator& ranks = Communicator::world())
      : SmallRun(read(settings, ranks), {}, ranks) {}

  SmallRun(const Problem& problem, const Layout& layout,
           const Communicator& ranks = Communicator::world())
      : solver(laid_out(problem, layout), ranks, clock) {
    while (solver.step() < solver.problem().steps) solver.advance();
  }

  static Problem read(const Settings& settings, const Communicator& ranks) {
    Warnings warnings;
    return read_problem(
        Deck(WIGNER_SOURCE_DIR "/tests/stepping/small.toml", settings, run_keys(), ranks),
        warnings);
  }

  static Problem laid_out(Problem problem, const Layout& layout) {
    problem.layout = layout;
    return problem;
  }

  double distance_to(SmallRun& other) {
    return distance(solver.domain(), solver.solution(), other.solver.solution());
  }
  double error(const PhaseFunction& exact) {
    return distance(solver.domain(), solver.solution(), exact);
  }
  double mass() {
    const Grid& grid = solver.domain().grid;
    return total(solver.domain(), solver.solution()) * grid.k_weight() * grid.x.cell_volume();
  }

  PhaseClock clock;
  Solver solver;
};

}  // namespace wigner::test

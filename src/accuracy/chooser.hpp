#pragma once

#include <functional>
#include <optional>

#include "accuracy/step_trend.hpp"
#include "simulation/reporter.hpp"

namespace wigner {

/// Finds what a request leaves out. Pilots climb from a loose accuracy, where they are cheap,
/// towards the tolerance, and stop where their tails and their step's error can be continued to it.
/// All its calls are collective, and may throw InputError for a tolerance that is out of reach.
class Chooser {
 public:
  static constexpr int most_pilots = 16;

  /// `poll` is called at each step of a pilot, and may throw on all ranks. Unless `runs_here`, the
  /// run need not fit in this memory.
  Chooser(const Request& request, bool runs_here, Reporter& reporter, std::function<void()> poll);

  /// With no pilots, and so with no record.
  Choices estimate();
  /// With the record.
  Choices choose();
  /// After a run on the last choices has shown these tails: new ones, if they can do better.
  std::optional<Choices> revise(const Problem& problem, const PerSide<Tail>& tails);

 private:
  Plan first_plan(double share);
  /// Returns what to call at each of its steps. The problem outlives that.
  std::function<void(Index step)> announce(const Problem& problem);
  Findings fly(const PilotPair& pair);
  /// The next pilot's plan, or nothing if this one's findings will do.
  std::optional<Plan> judge(const PilotPair& pair, const Findings& findings, Plan plan);
  /// Until that no longer matters. It raises `least_`, and finds their error.
  void move_layers_out(Problem near, const Plan& plan);
  Plan plan_for(const GridErrors& errors, Plan plan, double side_error, double step_error,
                double most_spans) const;
  Plan final_plan(const GridErrors& errors, const Plan& plan, double tolerance) const;
  bool switch_to_adams(const GridErrors& errors, Plan& plan) const;
  Choices finish(const GridErrors& errors, const Plan& plan);

  const Request& request_;
  bool runs_here_;
  Reporter& reporter_;
  std::function<void()> poll_;
  ErrorBudget budget_;
  int pilots_ = 0;
  int forecasts_too_large_ = 0;  ///< in a row
  std::optional<StepTrend> trend_;
  double layer_error_ = 0;
  PerSide<double> least_;  ///< reaches that the run needs, whatever the tails say
  Plan chosen_;
};

}  // namespace wigner

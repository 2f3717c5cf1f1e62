#pragma once

#include <functional>
#include <optional>

#include "accuracy/drive.hpp"
#include "accuracy/sidebands.hpp"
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
  Index survey_potential(const PerSide<Tail>& initial);
  Plan first_plan(double share);
  Findings fly(const PilotProblems& runs);
  /// The next pilot's plan, or nothing if this one's findings will do.
  std::optional<Plan> judge(const PilotProblems& runs, const Findings& findings, Plan plan);
  bool is_not_worth_flying(const GridErrors& errors, const Plan& last, const Plan& next) const;
  bool may_try_layers(const Plan& plan) const;
  /// Whether a finer pilot should try the same layers again. True once at most.
  bool doubt_grid_before_layers(const Findings& findings, double grid_error);
  /// Raises `least_` if they must move out. Returns whether they will do.
  bool judge_layers(const PilotProblems& runs, const Findings& findings);
  Plan plan_for(const GridErrors& errors, Plan plan, double side_error, double step_error,
                double most_spans) const;
  Plan final_plan(const GridErrors& errors, const Plan& plan, double tolerance) const;
  bool suits_single(double cells, Index steps, double tolerance) const;
  bool switch_to_adams(const GridErrors& errors, Plan& plan) const;
  void add_unseen_errors(const Problem& problem, Forecast& forecast) const;
  Choices finish(const GridErrors& errors, const Plan& plan);

  const Request& request_;
  bool runs_here_;
  Reporter& reporter_;
  std::function<void()> poll_;
  ErrorBudget budget_;
  int pilots_ = 0;
  bool has_doubted_grid_ = false;
  int forecasts_too_large_ = 0;  ///< in a row
  double peak_ = 0;              ///< of w in the last pilot
  std::optional<Drive> drive_;
  std::optional<Sidebands> sidebands_;
  std::optional<StepTrend> trend_;
  std::optional<double> layer_error_;
  PerSide<double> least_;  ///< reaches that the run needs, whatever the tails say
  Plan chosen_;
};

}  // namespace wigner

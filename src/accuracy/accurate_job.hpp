#pragma once

#include <functional>
#include <optional>

#include "accuracy/chooser.hpp"
#include "simulation/stop_control.hpp"

namespace wigner {

/// A deck with a tolerance, on its way to a job. All its calls are collective.
class AccurateJob {
 public:
  /// Unless `runs_here`, the run need not fit in this memory.
  AccurateJob(const Deck& deck, Amendment amend, RunOptions options, bool runs_here,
              const PhaseClock& clock);

  /// As a record or a restart's folder has it, or else as pilots choose it. Throws RunError if
  /// they are told to stop. The job's gauge must not outlive this.
  Job job();
  /// The same with no pilots: a first estimate stands in for their choice.
  Job estimated_job();
  /// After a run of the last job has missed the tolerance: a better one, once.
  std::optional<Job> second_try();

 private:
  std::optional<Job> recorded_job();
  Job with_gauge(Job job, const Forecast& forecast);
  Job job_with_record(const Choices& choices);

  Request request_;
  RunOptions options_;
  const PhaseClock& clock_;
  Reporter reporter_;
  std::optional<StopControl> control_;
  Chooser chooser_;
  bool may_revise_ = false;
  std::optional<Choices> revised_;
};

}  // namespace wigner

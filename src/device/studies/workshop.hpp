#pragma once

#include <functional>
#include <map>
#include <string>

#include "device/studies/task.hpp"
#include "device/studies/task_pool.hpp"
#include "simulation/reporter.hpp"

namespace wigner {

/// Has a device's tasks done by all the ranks, shows their progress, and stops when told to.
class Workshop {
 public:
  using Then = std::function<void(const TaskOutcome&)>;
  using Wanted = std::function<bool()>;

  /// Collective.
  Workshop(const Device& device, const RunOptions& options, const Communicator& ranks,
           Reporter& reporter, PhaseClock& clock);

  /// Runs `start` on the root, and then all that it orders. Collective.
  StopReason run(const std::function<void()>& start);

  // The rest is for the root.

  const Device& device() const { return device_; }
  const GridLadder& ladder() const { return ladder_; }
  int ranks() const { return ranks_.size(); }

  /// Lower priorities go first. A task that needs its grid's equilibrium waits for it. One that is
  /// no longer `wanted` is dropped, or its outcome is.
  void order(double priority, Task task, const Then& then, const Wanted& wanted = always);
  /// Starts on the equilibrium of a grid that will be needed, if a rank is idle.
  void foresee(const Rung& rung);

  /// For the time left: the run has this many biases to do, or one fewer than before.
  void expect_biases(Index count) { biases_ = count; }
  void finish_bias();

 private:
  struct Equilibrium {
    std::shared_ptr<const DeviceState> state;
    std::vector<std::function<void()>> waiting;
  };

  static bool always() { return true; }
  void submit(double priority, const Task& task, const Then& then, const Wanted& wanted = always);
  void with_equilibrium(double priority, const Rung& rung, bool refined,
                        std::function<void()> next);
  std::string work(const std::string& bytes, const Crew& crew);
  void show_progress();

  const Device& device_;
  Communicator ranks_;
  Reporter& reporter_;
  PhaseClock& clock_;
  GridLadder ladder_;
  StopControl control_;
  TaskPool pool_;
  std::map<std::pair<Rung, bool>, Equilibrium> equilibria_;

  std::string latest_note_;
  double started_;
  double noted_ = 0;
  double shown_;
  Index biases_ = 0;
  Index finished_biases_ = 0;
  double finished_at_ = 0;
  /// In cells of the grids of the tasks.
  double work_done_ = 0;
  double work_ordered_ = 0;
};

}  // namespace wigner

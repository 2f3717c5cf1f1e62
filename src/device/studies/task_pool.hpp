#pragma once

#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "device/stationary/crew.hpp"
#include "device/studies/mailbox.hpp"
#include "simulation/stop_control.hpp"

namespace wigner {

/// Shares independent tasks among any number of ranks. Tasks and results are strings of bytes.
///
/// The root decides what is to be done, and takes tasks too. Each task goes to the first rank that
/// is free, so tasks of unequal and unknown cost are balanced. Where more ranks are free than tasks
/// wait, several on one node take a task as a crew. All the root's callbacks may run inside the
/// `poll` of its own task.
class TaskPool {
 public:
  using Handler = std::function<void(const std::string&)>;

  struct Hooks {
    /// Does a task, on each rank of its crew. It must call `poll` every few milliseconds. Only the
    /// result at place 0 counts.
    std::function<std::string(const std::string& task, const Crew&)> work;
    /// Asked on every rank at each poll.
    std::function<StopReason()> should_stop;
    /// On the root: takes what a task has passed to `note`.
    Handler take_note;
  };

  struct Order {
    /// Gives the task once a rank is free for it, or nothing if it is no longer wanted.
    std::function<std::optional<std::string>()> pack;
    Handler then;
    Index largest_crew = 1;
  };

  /// In processor seconds.
  struct Load {
    double mean = 0;
    double busiest = 0;
    /// From the first task to the last, had each rank had a core of its own.
    double span = 0;
  };

  /// Collective.
  TaskPool(const Communicator& ranks, Hooks hooks);

  /// Runs `start` on the root, then all the tasks that it and the handlers submit. Returns why it
  /// stopped short, if it did. A failure on one rank is thrown on all. Collective, and only once.
  StopReason run(const std::function<void()>& start);

  /// On the root. Lower priorities go first, and equal ones in turn.
  void submit(double priority, Order order);

  /// For a task to call. It throws if the task is to be dropped.
  void poll();
  void note(const std::string& text);

  /// On the root.
  Load load() const;

 private:
  using Tag = Mailbox::Tag;
  using Message = Mailbox::Message;
  struct Job {
    Order order;
    /// When it could start and then when it ended, on the clock of Load::span.
    double start = 0;
    double end = 0;
    std::vector<int> crew;
    std::string bytes;  ///< the task, and then its result
  };
  /// What the root knows of a rank.
  struct Hand {
    int node = 0;
    std::shared_ptr<Job> job;
    double worked = 0;
    double free_since = 0;
  };

  std::string perform(const std::string& task, const std::vector<int>& members);
  void lead(const std::function<void()>& start);
  std::vector<int> choose_crew(Index largest) const;
  void hand_out();
  void handle(Message message);
  bool is_busy() const;
  void dismiss();
  void serve();

  Communicator ranks_;
  Hooks hooks_;
  Mailbox mail_;
  std::multimap<double, std::shared_ptr<Job>> waiting_;
  std::vector<Hand> hands_;
  double now_ = 0;  ///< the end of the job whose handler runs
};

}  // namespace wigner

#pragma once

#include <functional>
#include <list>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "parallel/communicator.hpp"
#include "simulation/stop_control.hpp"

namespace wigner {

/// Shares independent tasks among any number of ranks. Tasks and results are strings of bytes.
///
/// The root decides what is to be done, and takes tasks too. Each task goes to the first rank that
/// is free, so tasks of unequal and unknown cost are balanced. All the root's callbacks may run
/// inside the `poll` of its own task.
class TaskPool {
 public:
  using Handler = std::function<void(const std::string&)>;

  struct Hooks {
    /// Does a task, on any rank. It must call `poll` every few milliseconds.
    std::function<std::string(const std::string& task)> work;
    /// Asked on every rank at each poll.
    std::function<StopReason()> should_stop;
    /// On the root: takes what a task has passed to `note`.
    Handler take_note;
  };

  TaskPool(const Communicator& ranks, Hooks hooks);

  /// Runs `start` on the root, then all the tasks that it and the handlers submit. Returns why it
  /// stopped short, if it did. A failure on one rank is thrown on all. Collective.
  StopReason run(const std::function<void()>& start);

  /// On the root. Lower priorities go first, and equal ones in turn. The task is packed only once
  /// a rank is free for it.
  void submit(double priority, std::function<std::string()> pack, Handler then);

  /// For a task to call. It throws if the task is to be dropped.
  void poll();
  void note(const std::string& text);

  /// The processor time that each rank has spent on tasks. Collective.
  std::vector<double> busy_seconds() const;

 private:
  enum class Tag { task, cancel, end, result, note, stop, failure, bad_input };
  struct Message {
    int rank;
    Tag tag;
    std::string bytes;
  };
  struct Waiting {
    std::function<std::string()> pack;
    Handler then;
  };
  struct Sending {
    MPI_Request request;
    std::string bytes;
  };

  void send(int rank, Tag tag, std::string bytes = {});
  std::optional<Message> receive();
  void finish_sending();
  std::string perform(const std::string& task);
  void lead(const std::function<void()>& start);
  void hand_out();
  void handle(const Message& message);
  void dismiss();
  void serve();

  Communicator ranks_;
  Hooks hooks_;
  std::multimap<double, Waiting> waiting_;
  std::map<int, Handler> busy_;  ///< the other ranks that have a task
  std::vector<double> held_;     ///< for how long each free rank has had tasks
  bool root_is_free_ = true;
  std::list<Sending> sending_;
  double busy_seconds_ = 0;
};

}  // namespace wigner

#pragma once

#include <deque>
#include <functional>
#include <list>
#include <optional>
#include <string>

#include "parallel/communicator.hpp"

namespace wigner {

/// Messages of any length between ranks that are busy with other things. Those from one rank keep
/// their order. No call waits for another rank without taking in what arrives meanwhile, so ranks
/// cannot block each other.
class Mailbox {
 public:
  enum class Tag { crew, task, part, cancel, end, note, result, stop, failure, bad_input };
  struct Message {
    int rank;
    Tag tag;
    std::string bytes;
  };
  using Filter = std::function<bool(const Message&)>;

  /// Collective. It has a communicator of its own, so it meets none of the caller's messages.
  explicit Mailbox(const Communicator& ranks) : ranks_(ranks.split(0)) {}

  void send(int rank, Tag tag, std::string bytes = {});
  /// Waits until all that was sent has been taken in. Some networks move a long message only while
  /// its sender is inside MPI.
  void finish_sending();

  /// The first that has arrived and passes the filter.
  std::optional<Message> take(const Filter& wanted);
  /// The same, once there is one. `meanwhile` may throw.
  Message await(
      const Filter& wanted, const std::function<void()>& meanwhile = [] {});

 private:
  struct Sending {
    MPI_Request request;
    std::string bytes;
  };

  void collect();

  Communicator ranks_;
  std::list<Sending> sending_;
  std::deque<Message> arrived_;
};

/// Gives the core away for a moment. A blocking MPI call would spin, and take it from a busy rank
/// that shares it.
void doze();

}  // namespace wigner

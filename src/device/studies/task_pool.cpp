#include "device/studies/task_pool.hpp"

#include <algorithm>
#include <chrono>
#include <ctime>
#include <exception>
#include <thread>

#include "wigner/errors.hpp"

namespace wigner {
namespace {

/// Apart from those of the solvers, though these run on one rank here.
constexpr int first_tag = 7100;

struct Interruption {
  StopReason reason;
};

/// A blocking call would spin, and take the core from a busy rank that shares it.
void doze() { std::this_thread::sleep_for(std::chrono::microseconds(200)); }

double processor_seconds() { return static_cast<double>(std::clock()) / CLOCKS_PER_SEC; }

}  // namespace

TaskPool::TaskPool(const Communicator& ranks, Hooks hooks)
    : ranks_(ranks), hooks_(std::move(hooks)), held_(ranks.size()) {}

void TaskPool::send(int rank, Tag tag, std::string bytes) {
  Sending& sending = sending_.emplace_back(Sending{MPI_REQUEST_NULL, std::move(bytes)});
  MPI_Isend(sending.bytes.data(), static_cast<int>(sending.bytes.size()), MPI_BYTE, rank,
            first_tag + static_cast<int>(tag), ranks_.handle(), &sending.request);
}

std::optional<TaskPool::Message> TaskPool::receive() {
  if (ranks_.size() == 1) return {};
  sending_.remove_if([](Sending& sending) {
    int done = 0;
    MPI_Test(&sending.request, &done, MPI_STATUS_IGNORE);
    return done != 0;
  });
  int found = 0, size = 0;
  MPI_Status status;
  MPI_Iprobe(MPI_ANY_SOURCE, MPI_ANY_TAG, ranks_.handle(), &found, &status);
  if (found == 0) return {};
  MPI_Get_count(&status, MPI_BYTE, &size);
  Message message{status.MPI_SOURCE, static_cast<Tag>(status.MPI_TAG - first_tag),
                  std::string(size, '\0')};
  MPI_Recv(message.bytes.data(), size, MPI_BYTE, status.MPI_SOURCE, status.MPI_TAG, ranks_.handle(),
           MPI_STATUS_IGNORE);
  return message;
}

/// Some networks move a long message only while its sender is inside MPI.
void TaskPool::finish_sending() {
  for (Sending& sending : sending_) MPI_Wait(&sending.request, MPI_STATUS_IGNORE);
  sending_.clear();
}

void TaskPool::submit(double priority, std::function<std::string()> pack, Handler then) {
  waiting_.emplace(priority, Waiting{std::move(pack), std::move(then)});
}

void TaskPool::note(const std::string& text) {
  ranks_.is_root() ? hooks_.take_note(text) : send(0, Tag::note, text);
}

void TaskPool::poll() {
  if (ranks_.is_root()) {
    while (const std::optional<Message> message = receive()) handle(*message);
    hand_out();
  } else if (receive()) {
    throw Interruption{StopReason::none};
  }
  if (const StopReason reason = hooks_.should_stop(); reason != StopReason::none) {
    throw Interruption{reason};
  }
}

std::string TaskPool::perform(const std::string& task) {
  const double start = processor_seconds();
  std::string result = hooks_.work(task);
  busy_seconds_ += processor_seconds() - start;
  return result;
}

void TaskPool::hand_out() {
  while (!waiting_.empty()) {
    // Where several ranks are free, the one that has worked least takes its turn.
    int rank = 0;
    for (int other = 1; other < ranks_.size(); ++other) {
      if (!busy_.contains(other) && (rank == 0 || held_[other] < held_[rank])) rank = other;
    }
    const bool is_roots_turn = root_is_free_ && waiting_.size() == 1 && held_[0] < held_[rank];
    if (rank == 0 || is_roots_turn) break;
    Waiting next = std::move(waiting_.extract(waiting_.begin()).mapped());
    send(rank, Tag::task, next.pack());
    busy_.emplace(rank, std::move(next.then));
    held_[rank] -= MPI_Wtime();
  }
  finish_sending();
}

void TaskPool::handle(const Message& message) {
  if (message.tag == Tag::note) return hooks_.take_note(message.bytes);
  const Handler then = std::move(busy_.extract(message.rank).mapped());
  held_[message.rank] += MPI_Wtime();
  if (message.tag == Tag::stop) throw Interruption{static_cast<StopReason>(message.bytes.at(0))};
  if (message.tag == Tag::bad_input) throw InputError(message.bytes);
  if (message.tag == Tag::failure) throw RunError(message.bytes);
  // The rank should not wait while its result is written.
  hand_out();
  then(message.bytes);
}

void TaskPool::lead(const std::function<void()>& start) {
  start();
  while (!waiting_.empty() || !busy_.empty()) {
    poll();
    if (waiting_.empty()) {
      if (!busy_.empty()) doze();
      continue;
    }
    const Waiting next = std::move(waiting_.extract(waiting_.begin()).mapped());
    root_is_free_ = false;
    held_[0] -= MPI_Wtime();
    const std::string result = perform(next.pack());
    held_[0] += MPI_Wtime();
    root_is_free_ = true;
    next.then(result);
  }
}

/// Each task gets one reply, whether or not the cancellation has reached it.
void TaskPool::dismiss() {
  waiting_.clear();
  for (const auto& entry : busy_) send(entry.first, Tag::cancel);
  while (!busy_.empty()) {
    const std::optional<Message> message = receive();
    if (!message) doze();
    if (message && message->tag != Tag::note) busy_.erase(message->rank);
  }
  for (int rank = 1; rank < ranks_.size(); ++rank) send(rank, Tag::end);
}

void TaskPool::serve() {
  while (true) {
    const std::optional<Message> message = receive();
    if (!message) doze();
    if (message && message->tag == Tag::end) return;
    if (!message || message->tag != Tag::task) continue;
    try {
      send(0, Tag::result, perform(message->bytes));
    } catch (const Interruption& interruption) {
      send(0, Tag::stop, std::string(1, static_cast<char>(interruption.reason)));
    } catch (const InputError& error) {
      send(0, Tag::bad_input, error.what());
    } catch (const std::exception& error) {
      send(0, Tag::failure, error.what());
    }
  }
}

StopReason TaskPool::run(const std::function<void()>& start) {
  StopReason stop = StopReason::none;
  std::exception_ptr failure;
  if (ranks_.is_root()) {
    try {
      lead(start);
    } catch (const Interruption& interruption) {
      stop = interruption.reason;
    } catch (...) {
      failure = std::current_exception();
    }
    dismiss();
  } else {
    serve();
  }
  finish_sending();
  ranks_.agree([&] {
    if (failure) std::rethrow_exception(failure);
  });
  return static_cast<StopReason>(ranks_.max(static_cast<double>(stop)));
}

std::vector<double> TaskPool::busy_seconds() const {
  std::vector<double> seconds(ranks_.size());
  seconds[ranks_.rank()] = busy_seconds_;
  ranks_.sum(seconds);
  return seconds;
}

}  // namespace wigner

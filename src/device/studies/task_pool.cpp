#include "device/studies/task_pool.hpp"

#include <algorithm>
#include <cstring>
#include <ctime>
#include <exception>
#include <utility>

#include "wigner/errors.hpp"

namespace wigner {
namespace {

struct Interruption {
  StopReason reason;
};

double processor_seconds() { return static_cast<double>(std::clock()) / CLOCKS_PER_SEC; }

template <class Number>
std::string as_bytes(const std::vector<Number>& numbers) {
  return {reinterpret_cast<const char*>(numbers.data()), numbers.size() * sizeof(Number)};
}

/// Takes that many numbers off the end.
template <class Number>
std::vector<Number> cut_off(std::string& bytes, std::size_t count) {
  std::vector<Number> numbers(count);
  const std::size_t rest = bytes.size() - count * sizeof(Number);
  std::memcpy(numbers.data(), &bytes[rest], count * sizeof(Number));
  bytes.resize(rest);
  return numbers;
}

bool is_for_the_pool(const Mailbox::Message& message) { return message.tag != Mailbox::Tag::part; }

}  // namespace

TaskPool::TaskPool(const Communicator& ranks, Hooks hooks)
    : ranks_(ranks), hooks_(std::move(hooks)), mail_(ranks) {
  std::vector<double> nodes(ranks.size());
  nodes[ranks.rank()] = ranks.node().max(ranks.rank());
  ranks.sum(nodes);
  for (const double node : nodes) hands_.push_back({static_cast<int>(node)});
}

void TaskPool::submit(double priority, Order order) {
  waiting_.emplace(priority, std::make_shared<Job>(Job{std::move(order), now_}));
}

void TaskPool::note(const std::string& text) {
  ranks_.is_root() ? hooks_.take_note(text) : mail_.send(0, Tag::note, text);
}

void TaskPool::poll() {
  if (ranks_.is_root()) {
    while (std::optional<Message> message = mail_.take(is_for_the_pool))
      handle(std::move(*message));
    hand_out();
  } else if (mail_.take(is_for_the_pool)) {
    throw Interruption{StopReason::none};
  }
  if (const StopReason reason = hooks_.should_stop(); reason != StopReason::none) {
    throw Interruption{reason};
  }
}

/// Returns the result, and behind it the seconds that it took.
std::string TaskPool::perform(const std::string& task, const std::vector<int>& members) {
  Crew crew{std::ssize(members), std::ranges::find(members, ranks_.rank()) - members.begin()};
  crew.swap = [&](const std::string& own) {
    std::vector<std::string> parts(members.size());
    for (const int rank : members) {
      if (rank != ranks_.rank()) mail_.send(rank, Tag::part, own);
    }
    for (Index place = 0; place < crew.size; ++place) {
      const auto is_its_part = [&](const Message& message) {
        return message.tag == Tag::part && message.rank == members[place];
      };
      if (place != crew.place) parts[place] = mail_.await(is_its_part, [this] { poll(); }).bytes;
    }
    mail_.finish_sending();
    return parts;
  };
  const double start = processor_seconds();
  std::string result = hooks_.work(task, crew);
  // A member that has fallen out of step gets an empty part, and fails rather than waits.
  if (crew.size > 1) crew.swap({});
  if (crew.place > 0) result.clear();
  return result + as_bytes(std::vector{processor_seconds() - start});
}

/// Of the free ranks, those that have worked least. They leave the other tasks their share.
std::vector<int> TaskPool::choose_crew(Index largest) const {
  std::vector<int> crew;
  for (int rank = ranks_.size() - 1; rank >= 0; --rank) {
    if (!hands_[rank].job) crew.push_back(rank);
  }
  if (crew.empty()) return crew;
  const Index share = std::clamp<Index>(std::ssize(crew) / std::ssize(waiting_), 1, largest);
  std::ranges::stable_sort(crew, {}, [&](int rank) { return hands_[rank].worked; });
  std::erase_if(
      crew, [&, node = hands_[crew.front()].node](int rank) { return hands_[rank].node != node; });
  crew.resize(std::min(share, std::ssize(crew)));
  std::ranges::sort(crew);
  return crew;
}

void TaskPool::hand_out() {
  while (!waiting_.empty()) {
    const std::shared_ptr<Job> job = waiting_.begin()->second;
    job->crew = choose_crew(job->order.largest_crew);
    if (job->crew.empty()) return;
    waiting_.erase(waiting_.begin());
    std::optional<std::string> task = job->order.pack();
    if (!task) continue;
    for (const int rank : job->crew) {
      hands_[rank].job = job;
      job->start = std::max(job->start, hands_[rank].free_since);
      if (rank == 0) continue;
      mail_.send(rank, Tag::crew, as_bytes(job->crew));
      mail_.send(rank, Tag::task, *task);
    }
    mail_.finish_sending();
    job->bytes = std::move(*task);
  }
}

void TaskPool::handle(Message message) {
  if (message.tag == Tag::note) return hooks_.take_note(message.bytes);
  Hand& hand = hands_[message.rank];
  const std::shared_ptr<Job> job = std::exchange(hand.job, nullptr);
  if (message.tag == Tag::stop) throw Interruption{static_cast<StopReason>(message.bytes.at(0))};
  if (message.tag == Tag::bad_input) throw InputError(message.bytes);
  if (message.tag == Tag::failure) throw RunError(message.bytes);
  const double seconds = cut_off<double>(message.bytes, 1).front();
  hand.worked += seconds;
  hand.free_since = job->start + seconds;
  job->end = std::max(job->end, hand.free_since);
  if (message.rank == job->crew.front()) job->bytes = std::move(message.bytes);
  if (std::ranges::any_of(job->crew, [&](int rank) { return hands_[rank].job == job; })) return;
  // Another rank should not wait while its result is written.
  if (message.rank != 0) hand_out();
  now_ = job->end;
  job->order.then(job->bytes);
}

bool TaskPool::is_busy() const {
  return std::ranges::any_of(hands_, [](const Hand& hand) { return hand.job != nullptr; });
}

void TaskPool::lead(const std::function<void()>& start) {
  start();
  while (!waiting_.empty() || is_busy()) {
    poll();
    if (const std::shared_ptr<Job> own = hands_[0].job) {
      handle({0, Tag::result, perform(own->bytes, own->crew)});
    } else if (is_busy()) {
      doze();
    }
  }
}

/// Each rank replies once to a task, whether or not the cancellation has reached it.
void TaskPool::dismiss() {
  waiting_.clear();
  hands_[0].job = nullptr;
  for (int rank = 1; rank < ranks_.size(); ++rank) {
    if (hands_[rank].job) mail_.send(rank, Tag::cancel);
  }
  while (is_busy()) {
    const Message message = mail_.await(is_for_the_pool);
    if (message.tag != Tag::note) hands_[message.rank].job = nullptr;
  }
  mail_.finish_sending();
  for (int rank = 1; rank < ranks_.size(); ++rank) mail_.send(rank, Tag::end);
}

void TaskPool::serve() {
  while (true) {
    Message message = mail_.await(is_for_the_pool);
    if (message.tag == Tag::end) return;
    if (message.tag != Tag::crew) continue;
    const std::vector<int> crew = cut_off<int>(message.bytes, message.bytes.size() / sizeof(int));
    Message reply{0, Tag::result};
    try {
      reply.bytes = perform(mail_.await(is_for_the_pool).bytes, crew);
    } catch (const Interruption& interruption) {
      reply = {0, Tag::stop, std::string(1, static_cast<char>(interruption.reason))};
    } catch (const InputError& error) {
      reply = {0, Tag::bad_input, error.what()};
    } catch (const std::exception& error) {
      reply = {0, Tag::failure, error.what()};
    }
    // After the last reply the crew may be gone, and take in no more.
    if (crew.size() > 1) mail_.finish_sending();
    mail_.send(0, reply.tag, std::move(reply.bytes));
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
  mail_.finish_sending();
  ranks_.agree([&] {
    if (failure) std::rethrow_exception(failure);
  });
  return static_cast<StopReason>(ranks_.max(static_cast<double>(stop)));
}

TaskPool::Load TaskPool::load() const {
  Load load;
  for (const Hand& hand : hands_) {
    load.mean += hand.worked / ranks_.size();
    load.busiest = std::max(load.busiest, hand.worked);
    load.span = std::max(load.span, hand.free_since);
  }
  return load;
}

}  // namespace wigner

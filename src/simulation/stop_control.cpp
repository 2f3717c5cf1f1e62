#include "simulation/stop_control.hpp"

#include <algorithm>
#include <atomic>
#include <csignal>
#include <exception>
#include <utility>

#include "simulation/listener.hpp"

namespace wigner {
namespace {

std::atomic<bool> was_signalled{false};

void note_signal(int /*signal*/) { was_signalled = true; }

}  // namespace

std::string_view name_of(StopReason reason) {
  constexpr std::array<std::string_view, 5> names{"none", "max-steps", "wall-time", "stop-file",
                                                  "signal"};
  return names[static_cast<std::size_t>(reason)];
}

void catch_stop_signals() {
  for (const int number : {SIGUSR1, SIGTERM, SIGINT}) {
    struct sigaction action {};
    action.sa_handler = note_signal;
    action.sa_flags = static_cast<int>(number == SIGINT ? SA_RESTART | SA_RESETHAND : SA_RESTART);
    sigaction(number, &action, nullptr);
  }
}

StopControl::StopControl(const Communicator& ranks, const PhaseClock& clock, RunOptions options,
                         double checkpoint_wall_seconds)
    : ranks_(ranks),
      clock_(clock),
      options_(std::move(options)),
      checkpoint_wall_seconds_(checkpoint_wall_seconds),
      last_vote_(clock.elapsed()),
      last_checkpoint_(last_vote_),
      last_flush_(last_vote_) {}

StopControl::~StopControl() {
  if (std::uncaught_exceptions() == 0) {
    MPI_Wait(&request_, MPI_STATUS_IGNORE);
  } else if (request_ != MPI_REQUEST_NULL) {
    // The other ranks may never vote, and MPI may still write to the buffer.
    [[maybe_unused]] const Votes* abandoned = votes_.release();
  }
}

bool StopControl::is_due(double& last, double interval) const {
  if (!ranks_.is_root() || last_vote_ - last < interval) return false;
  last = last_vote_;
  return true;
}

StopControl::Votes StopControl::vote() {
  const double now = clock_.elapsed();
  longest_step_ = std::max(longest_step_, now - std::exchange(last_vote_, now));
  StopReason reason = StopReason::none;
  // Leaves time for the step on which the vote travels, the one after, and the checkpoint.
  if (options_.wall_seconds && now + 3 * longest_step_ >= *options_.wall_seconds) {
    reason = StopReason::wall_time;
  }
  std::error_code error;
  if (!options_.folder.empty() && is_due(last_look_, 0.2) &&
      std::filesystem::exists(options_.folder / "STOP", error)) {
    reason = StopReason::stop_file;
  }
  Listener* listener = Listener::current();
  if (was_signalled || (listener != nullptr && listener->wants_stop())) reason = StopReason::signal;
  return {static_cast<int>(reason),
          static_cast<int>(is_due(last_checkpoint_, checkpoint_wall_seconds_)),
          static_cast<int>(is_due(last_flush_, 2))};
}

Decision StopControl::decide() {
  MPI_Wait(&request_, MPI_STATUS_IGNORE);
  Votes& votes = *votes_;
  Decision decision{static_cast<StopReason>(votes[0]), votes[1] != 0, votes[2] != 0};
  if (options_.max_steps && steps_++ >= *options_.max_steps) decision.stop = StopReason::max_steps;
  votes = vote();
  MPI_Iallreduce(MPI_IN_PLACE, votes.data(), std::tuple_size_v<Votes>, MPI_INT, MPI_MAX,
                 ranks_.handle(), &request_);
  return decision;
}

}  // namespace wigner

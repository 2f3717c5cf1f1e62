#pragma once

#include <array>
#include <memory>
#include <string_view>

#include "core/phase_clock.hpp"
#include "parallel/communicator.hpp"
#include "simulation/job.hpp"

namespace wigner {

enum class StopReason { none, max_steps, wall_time, stop_file, signal };

std::string_view name_of(StopReason reason);

/// From now on SIGUSR1, SIGTERM and SIGINT ask for a stop. A second SIGINT ends the process.
void catch_stop_signals();

/// What all ranks do before the next step.
struct Decision {
  StopReason stop = StopReason::none;
  bool checkpoint = false;
  bool flush = false;  ///< some seconds have passed, so observables should reach their file
};

/// Turns what any rank notices (a signal, the clock, a file named STOP) into one decision. The
/// votes cast at one step travel during the next, so no step waits for them.
class StopControl {
 public:
  StopControl(const Communicator& ranks, const PhaseClock& clock, RunOptions options,
              double checkpoint_wall_seconds);
  StopControl(const StopControl&) = delete;
  StopControl& operator=(const StopControl&) = delete;
  ~StopControl();

  /// Every rank calls it before each step.
  Decision decide();

 private:
  using Votes = std::array<int, 3>;

  Votes vote();
  bool is_due(double& last, double interval) const;

  Communicator ranks_;
  const PhaseClock& clock_;
  RunOptions options_;
  double checkpoint_wall_seconds_;
  std::unique_ptr<Votes> votes_ = std::make_unique<Votes>();
  MPI_Request request_ = MPI_REQUEST_NULL;
  Index steps_ = 0;
  double last_vote_;
  double longest_step_ = 0;
  double last_checkpoint_;
  double last_flush_;
  double last_look_ = 0;
};

}  // namespace wigner

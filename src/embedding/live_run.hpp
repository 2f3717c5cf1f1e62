#pragma once

#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "accuracy/accurate_job.hpp"
#include "embedding/distribution.hpp"
#include "io/profiles.hpp"
#include "simulation/monitor.hpp"

namespace wigner {

/// A deck's problem, stepped and read by another program: what both wigner::Simulation and the
/// Python one stand on. All but the accessors are collective, and the destructor is too.
class LiveRun {
 public:
  LiveRun(const Deck& deck, const std::string& layout, Communicator ranks);
  LiveRun(const LiveRun&) = delete;
  LiveRun& operator=(const LiveRun&) = delete;
  ~LiveRun();

  /// Ends early at the deck's end, or when a Listener wants it to.
  void advance(Index steps);

  const Job& job() const { return job_; }
  Index step() const { return solver_->step(); }
  double time() const { return solver_->time(); }
  /// Throws InputError unless the grid has it.
  int checked_axis(int axis) const;
  std::vector<double> nodes(int axis) const;
  std::vector<double> wave_nodes(int axis) const;

  /// Whole on every rank.
  Profiles profiles();
  Distribution w();
  Distribution local_w();
  const std::vector<std::string>& observable_names() const { return monitor_->names(); }
  double observable(const std::string& name) const;
  /// Once a deck with a tolerance has reached its end.
  const std::optional<ErrorEstimate>& error() const { return error_; }

  void write_snapshot(const std::filesystem::path& folder);

 private:
  enum class Health { sound, failed, torn };

  Job choose_job(const Deck& deck);
  void estimate_error();
  void require(Health worst) const;
  /// An exception from the work leaves the run in that state.
  template <class Work>
  void risking(Health damage, const Work& work);

  PhaseClock clock_;
  Communicator ranks_;
  Reporter reporter_;
  std::optional<AccurateJob> accurate_;
  Job job_;
  std::unique_ptr<Solver> solver_;
  std::unique_ptr<Monitor> monitor_;
  FieldLoan loan_;
  std::optional<ErrorEstimate> error_;
  Health health_ = Health::sound;
  std::string failure_;
};

}  // namespace wigner

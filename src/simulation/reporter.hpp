#pragma once

#include <set>
#include <string>
#include <vector>

#include "core/phase_clock.hpp"
#include "parallel/communicator.hpp"

namespace wigner {

class Listener;

/// Speaks for a run, from the root alone: news on standard output, warnings on standard error, or
/// both to the Listener if there is one.
class Reporter {
 public:
  /// A quiet reporter still warns.
  Reporter(const Communicator& ranks, bool quiet);
  Reporter(const Reporter&) = delete;
  Reporter& operator=(const Reporter&) = delete;
  ~Reporter() { clear_bar(); }

  void say(const std::string& text);
  /// Only the first warning on a topic is given. With no topic, the text is its own.
  void warn(const std::string& text, const std::string& topic = {});
  bool has_warned_of(const std::string& topic) const { return topics_.contains(topic); }
  const std::vector<std::string>& warnings() const { return warnings_; }

  /// A bar on a terminal. In a log, a plain line every tenth of the run and every minute.
  void show_progress(Index step, Index steps, double time);
  /// For a Listener alone, where the news already shows how far the work is.
  void note_progress(Index done, Index total);
  /// For another stretch of steps.
  void restart_progress() { first_step_ = -1; }
  void show_phases(const PhaseSeconds& seconds);

 private:
  Listener* listener() const;
  void clear_bar();

  bool is_root_;
  bool quiet_;
  bool on_terminal_;
  bool bar_is_shown_ = false;
  std::set<std::string> topics_;
  std::vector<std::string> warnings_;
  PhaseClock clock_;
  Index first_step_ = -1;
  double first_seconds_ = 0;
  Index shown_step_ = 0;
  double shown_seconds_ = 0;
};

std::string format_duration(double seconds);
std::string format_bytes(double bytes);

}  // namespace wigner

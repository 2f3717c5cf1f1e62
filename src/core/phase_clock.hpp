#pragma once

#include <array>
#include <chrono>
#include <cstddef>
#include <string_view>

namespace wigner {

enum class Phase {
  setup,
  transport,
  potential,
  exchange,
  poisson,
  observables,
  checks,
  output,
  checkpoint
};

inline constexpr std::array<std::string_view, 9> phase_names{"setup",    "transport", "potential",
                                                             "exchange", "poisson",   "observables",
                                                             "checks",   "output",    "checkpoint"};

using PhaseSeconds = std::array<double, phase_names.size()>;

/// Charges every moment of a run to exactly one phase.
class PhaseClock {
 public:
  /// Charges a phase while it lives, then returns to the one it interrupted.
  class Scope {
   public:
    Scope(PhaseClock& clock, Phase phase) : clock_(clock), outer_(clock.switch_to(phase)) {}
    ~Scope() { clock_.switch_to(outer_); }
    Scope(const Scope&) = delete;
    Scope& operator=(const Scope&) = delete;

   private:
    PhaseClock& clock_;
    Phase outer_;
  };

  [[nodiscard]] Scope time(Phase phase) { return {*this, phase}; }

  PhaseSeconds seconds() {
    switch_to(current_);
    return seconds_;
  }
  double elapsed() const { return std::chrono::duration<double>(Clock::now() - start_).count(); }

 private:
  using Clock = std::chrono::steady_clock;

  Phase switch_to(Phase phase) {
    const double now = elapsed();
    seconds_[static_cast<std::size_t>(current_)] += now - last_switch_;
    last_switch_ = now;
    const Phase previous = current_;
    current_ = phase;
    return previous;
  }

  Clock::time_point start_ = Clock::now();
  double last_switch_ = 0;
  Phase current_ = Phase::setup;
  PhaseSeconds seconds_{};
};

}  // namespace wigner

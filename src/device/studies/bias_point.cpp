#include "device/studies/bias_point.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>
#include <utility>

namespace wigner {
namespace {

using Finding = BiasPoint::Finding;

class PointSearch : public std::enable_shared_from_this<PointSearch> {
 public:
  PointSearch(Workshop& shop, PointRequest request)
      : shop_(shop), device_(shop.device()), request_(std::move(request)) {
    point_.bias = request_.bias;
  }

  void begin() {
    if (device_.is_linear()) hand_on({});
    if (device_.is_coherent) {
      return order({Task::Kind::coherent, point_.bias, {}, false, request_.last},
                   &PointSearch::take_coherent_state);
    }
    scout(request_.last ? Task::Kind::follow : Task::Kind::solve, scouting_rung, request_.last);
  }

 private:
  using Step = void (PointSearch::*)(const Task&, const TaskOutcome&);

  void order(const Task& task, Step step) {
    // All later biases wait for the branch, and the long solves should start before the short.
    const double priority =
        !has_handed_on_ ? -1 : request_.priority + (task.rung.coherence < 0 ? 0.5 : 0);
    ++open_tasks_;
    const auto take = [this, task, step](const TaskOutcome& outcome) {
      const auto kept_until_the_end = shared_from_this();
      --open_tasks_;
      (this->*step)(task, outcome);
    };
    shop_.order(priority, task, take, [self = weak_from_this()] { return !self.expired(); });
  }

  void hand_on(const std::optional<Bands>& branch) {
    // Grids differ by less than that on one branch.
    if (std::exchange(has_handed_on_, true) &&
        (!branch || !point_.branch || distance(*branch, *point_.branch) < branch_width / 3)) {
      return;
    }
    request_.on_branch(point_.branch = branch);
  }

  void take_coherent_state(const Task&, const TaskOutcome& outcome) {
    hand_on(outcome.state->converged ? outcome.state->bands : request_.last);
    point_.stationary = point_.shown = outcome.state;
    point_.current = outcome.state->current;
    point_.error = outcome.state->noise;
    point_.within_tolerance = point_.error <= GridLadder::tolerance * std::abs(point_.current);
    if (!outcome.state->converged) point_.finding = Finding::no_solution;
    finish();
  }

  /// Looks for the state that all the other grids start from.
  void scout(Task::Kind kind, const Rung& rung, const std::optional<Bands>& from) {
    states_.clear();
    ordered_.clear();
    has_ordered_growth_ = false;
    point_.growing_mode.reset();
    order({kind, point_.bias, rung, false, from}, &PointSearch::take_scout);
  }

  void take_scout(const Task& task, const TaskOutcome& outcome) {
    states_[task.rung] = outcome.state;
    if (!outcome.state->converged) {
      // A coarse grid may be to blame. If it is not, more failures would tell nothing.
      if (task.rung.coherence < 0) return scout(Task::Kind::solve, {}, task.start);
      return test({.rung = task.rung, .error = std::abs(outcome.state->current)});
    }
    hand_on(start_ = outcome.state->bands);
    if (!outcome.branch_end) return start_climbing();
    // On a finer grid the branch may end a little later.
    order({Task::Kind::hold, point_.bias, {probing_coherence}, false, outcome.branch_end},
          &PointSearch::take_held);
  }

  void take_held(const Task& task, const TaskOutcome& outcome) {
    if (outcome.state->converged) {
      states_ = {{task.rung, outcome.state}};
      hand_on(start_ = outcome.state->bands);
    }
    start_climbing();
  }

  void start_climbing() {
    if (is_near_zero_bias(device_.stack.gas(), point_.bias)) {
      order({Task::Kind::one_way, point_.bias, {probing_coherence}, false, start_},
            &PointSearch::take_one_way);
    } else {
      climb();
    }
  }

  void take_one_way(const Task&, const TaskOutcome& outcome) {
    one_way_current_ = outcome.value.value().real();
    climb();
  }

  void take_state(const Task& task, const TaskOutcome& outcome) {
    states_[task.rung] = outcome.state;
    climb();
  }

  void take_growth(const Task&, const TaskOutcome& outcome) {
    point_.growing_mode = outcome.value;
    climb();
  }

  void climb() {
    std::map<Rung, RungCurrent> readings;
    std::optional<Rung> astray;
    for (const auto& [rung, state] : states_) {
      const bool is_astray = ordered_.contains(rung) && !has_changed_grid_ &&
                             !device_.is_linear() && !state->continues(start_.value());
      if (is_astray && !astray) astray = rung;
      readings[rung] = {state->current, state->noise, state->converged && !is_astray};
    }
    const LadderVerdict verdict = shop_.ladder().judge(point_.bias, one_way_current_, readings);
    for (const Rung& rung : verdict.wanted) {
      if (!ordered_.insert(rung).second) continue;
      order({has_changed_grid_ ? Task::Kind::solve : Task::Kind::check, point_.bias, rung, false,
             start_},
            &PointSearch::take_state);
    }
    if (verdict.has_probed && device_.tests_stability &&
        !std::exchange(has_ordered_growth_, true)) {
      const Rung probe = verdict.rung.at(probing_coherence);
      if (readings.at(probe).converged) {
        order({.kind = Task::Kind::growth,
               .bias = point_.bias,
               .rung = probe,
               .state = states_.at(probe)},
              &PointSearch::take_growth);
      }
    }
    if (open_tasks_ > 0) return;
    if (!astray) return test(verdict);
    // On that grid the branch has ended sooner, so it says where the device goes.
    has_changed_grid_ = true;
    scout(Task::Kind::solve, *astray, start_);
  }

  void test(const LadderVerdict& verdict) {
    point_.rung = verdict.rung;
    point_.error = verdict.error;
    point_.within_tolerance = verdict.within_tolerance;
    point_.stationary = point_.shown = states_.at(verdict.rung);
    point_.current = point_.stationary->current;
    point_.shown_time = 0;
    point_.finding = !point_.stationary->converged ? Finding::no_solution
                     : point_.growing_mode         ? Finding::unstable
                                                   : Finding::steady;
    const bool is_doubted = !point_.converged() && device_.tests_stability;
    if (!request_.follows_in_time || !(device_.marches || is_doubted)) return compare();
    order({.kind = Task::Kind::march,
           .bias = point_.bias,
           .rung = point_.rung,
           .state = point_.stationary,
           .unstable = point_.finding == Finding::unstable},
          &PointSearch::take_march);
  }

  void take_march(const Task&, const TaskOutcome& outcome) {
    const MarchEnd& end = outcome.march;
    point_.amplitude = end.amplitude;
    point_.marched_time += end.time;
    if (point_.converged() && end.settled &&
        has_stayed(device_.stack, *point_.stationary, point_.error, outcome.state->bands,
                   end.mean)) {
      return compare();
    }
    // A linear device has no other stationary state to find.
    if (end.settled && !device_.is_linear() && !std::exchange(has_tried_again_, true)) {
      point_.amplitude = 0;
      return scout(Task::Kind::solve, scouting_rung, outcome.state->bands);
    }
    if (point_.converged()) point_.finding = end.settled ? Finding::moved : Finding::unsettled;
    if (end.settled) hand_on(outcome.state->bands);
    point_.shown = outcome.state;
    point_.shown_time = end.time;
    point_.current = end.mean;
    compare();
  }

  /// With the other solver, and with a finer grid.
  void compare() {
    const Bands& bands = point_.stationary->bands;
    // Where a failed iteration happened to end is no start for the next bias.
    if (!has_handed_on_) hand_on(request_.last);
    if (request_.follows_in_time && !device_.has_own_scattering() && point_.stationary->converged) {
      order({Task::Kind::coherent, point_.bias, {}, false, bands},
            &PointSearch::take_second_opinion);
    }
    if (request_.refine && point_.converged()) {
      order({Task::Kind::solve, point_.bias, point_.rung, true, bands}, &PointSearch::take_refined);
    }
    finish();
  }

  void take_second_opinion(const Task&, const TaskOutcome& outcome) {
    const DeviceState& coherent = *outcome.state;
    if (coherent.converged) point_.coherent_current = coherent.current;
    // With parabolic bands under a linear drop, both solve the same problem. Their distance then
    // overrules an estimate that is too low, or one from a coarse grid that would raise a false
    // alarm.
    const double gap = std::abs(point_.stationary->current - coherent.current);
    const bool is_same =
        !device_.self_consistent && !has_kane_band(device_.stack) && point_.bias != 0;
    const bool is_close =
        gap + coherent.noise <= GridLadder::tolerance * std::abs(coherent.current);
    if (is_same &&
        (gap - coherent.noise > point_.error || (is_close && !point_.within_tolerance))) {
      point_.error = gap + coherent.noise;
      point_.within_tolerance = is_close;
    }
    finish();
  }

  void take_refined(const Task&, const TaskOutcome& outcome) {
    if (outcome.state->converged) point_.refined_current = outcome.state->current;
    finish();
  }

  void finish() {
    if (open_tasks_ > 0) return;
    // A steady device takes power, so a current against the bias is all error.
    const double current = point_.stationary->current;
    if (current * point_.bias < 0) point_.error = std::max(point_.error, std::abs(current));
    if (point_.bias != 0 && point_.error > 0 && point_.error >= std::abs(current)) {
      point_.within_tolerance = false;
      if (point_.converged()) point_.finding = Finding::unsure_sign;
    }
    if (point_.finding == Finding::no_solution) point_.within_tolerance = false;
    request_.on_done(std::move(point_));
  }

  Workshop& shop_;
  const Device& device_;
  PointRequest request_;
  BiasPoint point_;
  std::optional<Bands> start_;
  std::map<Rung, std::shared_ptr<const DeviceState>> states_;
  std::set<Rung> ordered_;
  double one_way_current_ = 0;
  int open_tasks_ = 0;
  bool has_handed_on_ = false;
  bool has_ordered_growth_ = false;
  bool has_changed_grid_ = false;
  bool has_tried_again_ = false;
};

}  // namespace

std::shared_ptr<void> find_point(Workshop& shop, PointRequest request) {
  auto search = std::make_shared<PointSearch>(shop, std::move(request));
  search->begin();
  return search;
}

std::string why_unconverged(const Device& device, const BiasPoint& point) {
  const DeviceState& stationary = *point.stationary;
  const std::string marched =
      point.marched_time > 0
          ? fmt::format("the current has a mean of {:.5g} and an amplitude of {:.3g} A/cm^2",
                        point.current, point.amplitude)
          : "";
  const std::string in_time = marched.empty() ? "" : ". Marched in time, " + marched;
  if (point.finding == Finding::unsure_sign) {
    return fmt::format(
        "even the sign of the current is unsure{}",
        device.is_coherent ? "" : ". For one so small, set device.solver = \"coherent\"");
  }
  if (point.finding == Finding::no_solution) {
    return fmt::format(
        "no stationary state was found: after {} iterations {}{}. Try {}", stationary.iterations,
        device.is_linear()
            ? fmt::format("the equations still missed {:.2g} A/cm^2", stationary.noise)
            : fmt::format("the bands still moved by {:.2g} meV", 1e3 * stationary.last_move),
        in_time,
        device.is_coherent   ? "shorter steps of the bias"
        : device.is_linear() ? "another grid.kx"
                             : "shorter steps of the bias, or another grid.kx");
  }
  if (point.finding == Finding::unstable) {
    const Complex rate = point.growing_mode.value();
    const std::string pitch = rate.imag() > 1e-3 * rate.real()
                                  ? fmt::format("at {:.3g} THz", rate.imag() / omega_per_terahertz)
                                  : "that does not oscillate";
    return fmt::format(
        "the stationary state, with {:.5g} A/cm^2, is unstable: a disturbance {} grows by e in "
        "{:.0f} fs{}. `wigner run` follows it further",
        stationary.current, pitch, 1 / rate.real(), in_time);
  }
  if (point.finding == Finding::moved) {
    return fmt::format(
        "the march settled at {:.5g} A/cm^2, away from the stationary state with {:.5g}. Shorten "
        "time.step or remove method.shift",
        point.current, stationary.current);
  }
  const Resolution resolution = choose_resolution(device, point.rung.refinement());
  if (march_limit(device, resolution) < 2 * window_steps(resolution)) {
    return fmt::format("the steady-state test needs two windows of {:g} fs. Lengthen time.end",
                       resolution.window);
  }
  return marched + ". If the device does not oscillate there, lengthen time.end";
}

}  // namespace wigner

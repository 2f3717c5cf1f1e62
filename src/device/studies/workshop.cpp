#include "device/studies/workshop.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <limits>
#include <utility>

#include "parallel/memory.hpp"

namespace wigner {
namespace {

/// A study counts its biases itself. Only the root watches the clock: another rank would take a
/// long wait for a long step, and stop well before its time.
RunOptions limits_of(RunOptions options, const Communicator& ranks) {
  options.max_steps.reset();
  if (!ranks.is_root()) options.wall_seconds.reset();
  return options;
}

double cells_of(const Device& device, const Rung& rung) {
  if (device.is_coherent) return 1;
  const Resolution grid = choose_resolution(device, rung.refinement());
  return static_cast<double>(grid.x.cells * grid.k.cells * grid.channels);
}

}  // namespace

Workshop::Workshop(const Device& device, const RunOptions& options, const Communicator& ranks,
                   Reporter& reporter, PhaseClock& clock)
    : device_(device),
      ranks_(ranks),
      reporter_(reporter),
      clock_(clock),
      ladder_(device, -ranks.max(-node_memory_bytes() / (ranks.ranks_on_node() + 1))),
      control_(Communicator::self(), clock, limits_of(options, ranks),
               std::numeric_limits<double>::infinity()),
      pool_(ranks,
            {[this](const std::string& bytes, const Crew& crew) { return work(bytes, crew); },
             [this] {
               if (ranks_.is_root()) show_progress();
               return control_.decide().stop;
             },
             [this](const std::string& note) { latest_note_ = note; }}),
      started_(clock.elapsed()),
      shown_(started_) {}

StopReason Workshop::run(const std::function<void()>& start) {
  const StopReason stop = pool_.run(start);
  if (ranks_.size() > 1) {
    const TaskPool::Load load = pool_.load();
    reporter_.say(fmt::format(
        "each rank worked for {:.2f} s on average, and the busiest for {:.2f} s; with a core for "
        "each, that takes {:.2f} s",
        load.mean, load.busiest, load.span));
  }
  return stop;
}

std::string Workshop::work(const std::string& bytes, const Crew& crew) {
  // Notes are passed on sparingly, but the last before a long silence must not be lost.
  std::string unsent;
  const auto poll = [&] {
    if (!unsent.empty() && crew.place == 0 && clock_.elapsed() >= noted_ + 0.1) {
      noted_ = clock_.elapsed();
      pool_.note(std::exchange(unsent, {}));
    }
    pool_.poll();
  };
  const auto say = [&](const std::string& note) { unsent = note; };
  return pack(perform(device_, unpack_task(bytes), {poll, say}, crew, clock_));
}

void Workshop::submit(double priority, const Task& task, const Then& then, const Wanted& wanted) {
  // A march or a search for modes is as much work as several solves.
  const double weight = task.kind == Task::Kind::march    ? 50
                        : task.kind == Task::Kind::growth ? 4
                                                          : 1;
  const double cost = weight * cells_of(device_, task.rung);
  work_ordered_ += cost;
  const auto pack_if_wanted = [this, cost, task, wanted]() -> std::optional<std::string> {
    if (wanted()) return pack(task);
    work_ordered_ -= cost;
    return {};
  };
  const auto take = [this, cost, then, wanted](const std::string& bytes) {
    work_done_ += cost;
    if (wanted()) then(unpack_outcome(bytes));
  };
  const Index channels =
      task.is_divisible() ? choose_resolution(device_, task.rung.refinement()).channels : 1;
  pool_.submit(priority, {pack_if_wanted, take, channels});
}

void Workshop::with_equilibrium(double priority, const Rung& rung, bool refined,
                                std::function<void()> next) {
  const auto [entry, is_new] = equilibria_.try_emplace({rung, refined});
  Equilibrium& wanted = entry->second;
  if (wanted.state) return next();
  wanted.waiting.push_back(std::move(next));
  if (!is_new) return;
  const auto solve = [this, priority, rung, refined, &wanted](const std::optional<Bands>& guess) {
    submit(priority, {Task::Kind::equilibrium, 0, rung, refined, guess},
           [&wanted](const TaskOutcome& outcome) {
             wanted.state = outcome.state;
             for (const auto& waiting : std::exchange(wanted.waiting, {})) waiting();
           });
  };
  if (rung == scouting_rung) return solve({});
  with_equilibrium(priority, scouting_rung, false, [this, solve] {
    solve(equilibria_.at({scouting_rung, false}).state->bands);
  });
}

void Workshop::order(double priority, Task task, const Then& then, const Wanted& wanted) {
  if (task.kind == Task::Kind::coherent || !SteadySolver::needs_equilibrium(device_)) {
    return submit(priority, task, then, wanted);
  }
  with_equilibrium(priority, task.rung, task.refined,
                   [this, priority, task, then, wanted]() mutable {
                     task.equilibrium = equilibria_.at({task.rung, task.refined}).state;
                     submit(priority, task, then, wanted);
                   });
}

void Workshop::foresee(const Rung& rung) {
  if (SteadySolver::needs_equilibrium(device_)) with_equilibrium(0, rung, false, [] {});
}

void Workshop::finish_bias() {
  reporter_.note_progress(++finished_biases_, biases_);
  finished_at_ = clock_.elapsed();
}

void Workshop::show_progress() {
  const double now = clock_.elapsed();
  const double spent = now - started_;
  // Soon at first, and then seldom enough for a log.
  if (latest_note_.empty() || now < shown_ + std::clamp(spent / 4, 2.0, 30.0)) return;
  shown_ = now;
  double left = 0;
  if (finished_biases_ > 0) {
    left = (finished_at_ - started_) * static_cast<double>(biases_) /
               static_cast<double>(finished_biases_) -
           spent;
  } else {
    // A bias that climbs no grid costs about four solves on the usual one.
    const double planned = 4 * cells_of(device_, {}) * static_cast<double>(biases_);
    left = spent * (planned / std::max(work_done_, cells_of(device_, {})) - 1);
  }
  if (work_done_ > 0) left = std::max(left, spent * (work_ordered_ / work_done_ - 1));
  reporter_.say(fmt::format("  {}; {} of {} biases done, about {} left", latest_note_,
                            finished_biases_, biases_, format_duration(std::max(left, 1.0))));
}

}  // namespace wigner

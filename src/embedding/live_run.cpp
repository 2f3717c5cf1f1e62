#include "embedding/live_run.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "device/studies/transient.hpp"
#include "io/files.hpp"
#include "io/snapshot.hpp"
#include "simulation/layout_choice.hpp"
#include "simulation/preflight.hpp"
#include "simulation/start.hpp"

namespace wigner {

LiveRun::LiveRun(const Deck& deck, const std::string& layout, Communicator ranks)
    : ranks_(std::move(ranks)), reporter_(ranks_, true), job_(choose_job(deck)) {
  job_.problem.layout = choose_layout(layout, job_.problem, Allocation::of(ranks_));
  job_.problem.looks_at_w_on_the_way = true;
  preflight(job_, ranks_, reporter_);
  solver_ = start_afresh(job_, ranks_, clock_);
  monitor_ = std::make_unique<Monitor>(job_, *solver_, std::nullopt, reporter_);
  monitor_->observe();
}

LiveRun::~LiveRun() { loan_.give_away(); }

Job LiveRun::choose_job(const Deck& deck) {
  if (deck.section("device").exists()) return read_transient(deck, {}).job;
  if (!asks_for_accuracy(deck)) return read_job(deck);
  const Amendment none = [](Problem&) {};
  return accurate_.emplace(deck, none, RunOptions{.quiet = true}, true, clock_).job();
}

void LiveRun::require(Health worst) const {
  if (health_ <= worst) return;
  throw RunError(
      fmt::format("this simulation failed at step {} ({}); make a new one", step(), failure_));
}

template <class Work>
void LiveRun::risking(Health damage, const Work& work) {
  try {
    work();
  } catch (const std::exception& error) {
    health_ = std::max(health_, damage);
    failure_ = error.what();
    throw;
  }
}

void LiveRun::advance(Index steps) {
  require(Health::sound);
  steps = std::min(steps, job_.problem.steps - step());
  if (steps <= 0) return;
  loan_.recall();
  // What the monitor objects to can still be looked at. Half a step cannot, and a splitting that
  // is told to go on takes half of the next as it is observed.
  const bool splits = job_.problem.kick_duration() > 0;
  risking(Health::failed, [&] {
    StopControl control(ranks_, clock_, {}, HUGE_VAL);
    bool goes_on = true;
    for (Index taken = 1; goes_on; ++taken) {
      risking(Health::torn, [&] { solver_->advance(); });
      goes_on = taken < steps && control.decide().stop == StopReason::none;
      risking(goes_on && splits ? Health::torn : Health::failed,
              [&] { monitor_->observe(goes_on); });
      reporter_.note_progress(taken, steps);
    }
    monitor_->settle();
    if (step() == job_.problem.steps) estimate_error();
  });
}

void LiveRun::estimate_error() {
  error_ = monitor_->estimate_error();
  if (!error_ || !accurate_ || !accurate_->second_try()) return;
  reporter_.warn(fmt::format(
      "the estimated error, {:.1e}, misses accuracy.tolerance = {:g}. It is limited by {}: ask "
      "for a lower tolerance, or let wigner run start again on a larger grid",
      error_->error, error_->tolerance, error_->limited_by));
}

int LiveRun::checked_axis(int axis) const {
  if (axis >= 0 && axis < job_.problem.grid.dimension()) return axis;
  throw InputError(fmt::format("the grid has no axis {}; they count from 0", axis));
}

std::vector<double> LiveRun::nodes(int axis) const {
  const Axis& line = job_.problem.grid.x[checked_axis(axis)];
  const std::vector<double>& true_x = job_.problem.stretching.positions;
  return true_x.empty() ? line.coordinates() : true_x;
}

std::vector<double> LiveRun::wave_nodes(int axis) const {
  return job_.problem.grid.k[checked_axis(axis)].coordinates();
}

Profiles LiveRun::profiles() {
  require(Health::failed);
  loan_.recall();
  Profiles profiles;
  risking(Health::torn, [&] { profiles = gather_profiles(*solver_); });
  const auto share = [&](std::vector<double>& values) {
    values.resize(job_.problem.grid.x.size());
    ranks_.broadcast(values);
  };
  share(profiles.density);
  share(profiles.potential);
  for (int axis = 0; axis < job_.problem.grid.dimension(); ++axis) share(profiles.current[axis]);
  return profiles;
}

Distribution LiveRun::local_w() {
  require(Health::failed);
  Distribution part;
  risking(Health::torn, [&] { part = loan_.lend(solver_->solution(), solver_->domain().block); });
  return part;
}

Distribution LiveRun::w() { return gather(local_w(), job_.problem.grid, ranks_); }

double LiveRun::observable(const std::string& name) const {
  require(Health::sound);
  return monitor_->latest(name);
}

void LiveRun::write_snapshot(const std::filesystem::path& folder) {
  require(Health::failed);
  const Series& snapshots = job_.output.series.front();
  ranks_.on_root([&] {
    std::filesystem::create_directories(folder);
    const std::filesystem::path path = folder / numbered_name(snapshots.name, step());
    if (std::filesystem::exists(path)) {
      throw InputError(path.string() + " exists already; remove it, or choose another folder");
    }
  });
  loan_.recall();
  // Apart from the writing, whose failure harms nothing.
  risking(Health::torn, [&] { solver_->solution(); });
  wigner::write_snapshot(*solver_, snapshots,
                         {job_.deck.resolved_text(), job_.output.density_per_volume, {}}, folder);
}

}  // namespace wigner

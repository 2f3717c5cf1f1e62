#include "wigner/simulation.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>

#include "accuracy/accurate_job.hpp"
#include "io/files.hpp"
#include "io/profiles.hpp"
#include "io/snapshot.hpp"
#include "physics/potentials/potentials.hpp"
#include "simulation/layout_choice.hpp"
#include "simulation/monitor.hpp"
#include "simulation/preflight.hpp"
#include "simulation/start.hpp"

namespace wigner {
namespace {

Communicator running_communicator(MPI_Comm handle) {
  int initialised = 0;
  MPI_Initialized(&initialised);
  if (initialised == 0) throw InputError("call MPI_Init before making a wigner::Simulation");
  return Communicator(handle);
}

void add_own_potential(const SimulationOptions& options, Problem& problem) {
  if (!options.potential) return;
  const auto checked = [potential = options.potential](const Point& x, double time) {
    const double value = potential(x, time);
    if (std::isfinite(value)) return value;
    throw InputError(fmt::format("SimulationOptions::potential is {} at the point ({}) and t = {}",
                                 value, fmt::join(x, ", "), time));
  };
  problem.potentials.push_back(function_potential(checked, options.potential_depends_on_time));
}

Job job_of(const Deck& deck, const SimulationOptions& options, const PhaseClock& clock) {
  const Amendment amend = [&](Problem& problem) { add_own_potential(options, problem); };
  if (!asks_for_accuracy(deck)) {
    Job job = read_job(deck);
    amend(job.problem);
    return job;
  }
  Job job = AccurateJob(deck, amend, {.quiet = true}, true, clock).job();
  job.gauge = nullptr;
  return job;
}

}  // namespace

struct Simulation::State {
  State(const std::filesystem::path& deck, const SimulationOptions& options)
      : ranks(running_communicator(options.communicator)),
        reporter(ranks, true),
        job(job_of(Deck(deck, options.settings, run_keys(), ranks), options, clock)) {
    job.problem.layout = choose_layout(options.layout, job.problem, Allocation::of(ranks));
    preflight(job, ranks, reporter);
    solver = start_afresh(job, ranks, clock);
    monitor = std::make_unique<Monitor>(job, *solver, std::nullopt, reporter);
    monitor->observe();
  }

  int checked_axis(int axis) const {
    if (axis >= 0 && axis < job.problem.grid.dimension()) return axis;
    throw InputError(fmt::format("the grid has no axis {}; they count from 0", axis));
  }

  std::vector<double> on_every_rank(std::vector<double> profile) const {
    profile.resize(job.problem.grid.x.size());
    ranks.broadcast(profile);
    return profile;
  }

  PhaseClock clock;
  Communicator ranks;
  Reporter reporter;
  Job job;
  std::unique_ptr<Solver> solver;
  std::unique_ptr<Monitor> monitor;
};

Simulation::Simulation(const std::filesystem::path& deck, const SimulationOptions& options)
    : state_(std::make_unique<State>(deck, options)) {}

Simulation::Simulation(Simulation&&) noexcept = default;
Simulation& Simulation::operator=(Simulation&&) noexcept = default;
Simulation::~Simulation() = default;

void Simulation::advance(std::int64_t steps) {
  for (std::int64_t taken = 0; taken < steps && !finished(); ++taken) {
    state_->solver->advance();
    state_->monitor->observe();
  }
  state_->monitor->settle();
}

bool Simulation::finished() const { return step() == state_->job.problem.steps; }

std::int64_t Simulation::step() const { return state_->solver->step(); }

double Simulation::time() const { return state_->solver->time(); }

int Simulation::dimension() const { return state_->job.problem.grid.dimension(); }

std::vector<double> Simulation::nodes(int axis) const {
  return state_->job.problem.grid.x[state_->checked_axis(axis)].coordinates();
}

std::vector<double> Simulation::density() {
  return state_->on_every_rank(gather_profiles(*state_->solver).density);
}

std::vector<double> Simulation::current(int axis) {
  return state_->on_every_rank(
      gather_profiles(*state_->solver).current[state_->checked_axis(axis)]);
}

double Simulation::observable(const std::string& name) { return state_->monitor->latest(name); }

void Simulation::write_snapshot(const std::filesystem::path& folder) {
  const Job& job = state_->job;
  const Series& snapshots = job.output.series.front();
  state_->ranks.on_root([&] {
    std::filesystem::create_directories(folder);
    const std::filesystem::path path = folder / numbered_name(snapshots.name, step());
    if (std::filesystem::exists(path)) {
      throw InputError(path.string() + " exists already; remove it, or choose another folder");
    }
  });
  wigner::write_snapshot(*state_->solver, snapshots,
                         {job.deck.resolved_text(), job.output.density_per_volume, {}}, folder);
}

}  // namespace wigner

#include "wigner/simulation.hpp"

#include <functional>
#include <numeric>

#include "embedding/live_run.hpp"
#include "embedding/open_deck.hpp"
#include "physics/model/supplied.hpp"

namespace wigner {
namespace {

Communicator running_communicator(MPI_Comm handle) {
  int initialised = 0;
  MPI_Initialized(&initialised);
  if (initialised == 0) throw InputError("call MPI_Init before making a wigner::Simulation");
  return Communicator(handle);
}

/// Calls visit(point) for every combination of the coordinates, the last running fastest.
template <class Visit>
void for_each_point(std::span<const std::vector<double>> axes, const Visit& visit, Point point = {},
                    std::size_t axis = 0) {
  if (axis == axes.size()) return visit(point);
  for (const double coordinate : axes[axis]) {
    point[axis] = coordinate;
    for_each_point(axes, visit, point, axis + 1);
  }
}

std::optional<SuppliedValues> own_potential(const SimulationOptions& options) {
  if (!options.potential) return std::nullopt;
  const auto fill = [potential = options.potential](const Coordinates& axes, double time,
                                                    std::span<double> values) {
    auto value = values.begin();
    for_each_point(axes, [&](const Point& x) { *value++ = potential(x, time); });
  };
  return SuppliedValues{.function = fill,
                        .dimension = options.dimension,
                        .depends_on_time = options.potential_depends_on_time};
}

std::optional<SuppliedValues> own_state(const SimulationOptions& options) {
  if (!options.initial_values.empty()) {
    const std::vector<Index>& shape = options.initial_shape;
    if (options.initial || std::reduce(shape.begin(), shape.end(), Index{1}, std::multiplies()) !=
                               std::ssize(options.initial_values)) {
      throw InputError("initial_values needs an initial_shape that fits it, and no initial");
    }
    return SuppliedValues{.array = options.initial_values, .shape = shape};
  }
  if (!options.initial) return std::nullopt;
  const auto fill = [w = options.initial](const Coordinates& axes, double /*time*/,
                                          std::span<double> values) {
    const std::size_t dimension = axes.size() / 2;
    auto value = values.begin();
    for_each_point(std::span(axes).first(dimension), [&](const Point& k) {
      for_each_point(std::span(axes).last(dimension), [&](const Point& x) { *value++ = w(x, k); });
    });
  };
  return SuppliedValues{.function = fill, .dimension = options.dimension};
}

}  // namespace

struct Simulation::State : LiveRun {
  using LiveRun::LiveRun;
};

Simulation::Simulation(const std::filesystem::path& deck, const SimulationOptions& options) {
  const Communicator ranks = running_communicator(options.communicator);
  if (options.dimension < 1 || options.dimension > max_dimension)
    throw InputError("SimulationOptions::dimension must be 1, 2 or 3");
  const FromCaller caller{
      .supplied = std::make_shared<Supplied>(Supplied{own_potential(options), own_state(options)})};
  state_ = std::make_unique<State>(open_deck(deck, options.settings, caller, ranks), options.layout,
                                   ranks);
}

Simulation::Simulation(Simulation&&) noexcept = default;
Simulation& Simulation::operator=(Simulation&&) noexcept = default;
Simulation::~Simulation() = default;

void Simulation::advance(std::int64_t steps) { state_->advance(steps); }

bool Simulation::finished() const { return step() == state_->job().problem.steps; }

std::int64_t Simulation::step() const { return state_->step(); }

double Simulation::time() const { return state_->time(); }

int Simulation::dimension() const { return state_->job().problem.grid.dimension(); }

std::vector<double> Simulation::nodes(int axis) const { return state_->nodes(axis); }

std::vector<double> Simulation::wave_nodes(int axis) const { return state_->wave_nodes(axis); }

Distribution Simulation::w() { return state_->w(); }

Distribution Simulation::local_w() { return state_->local_w(); }

std::vector<double> Simulation::density() { return state_->profiles().density; }

std::vector<double> Simulation::current(int axis) {
  return state_->profiles().current[state_->checked_axis(axis)];
}

double Simulation::observable(const std::string& name) { return state_->observable(name); }

void Simulation::write_snapshot(const std::filesystem::path& folder) {
  state_->write_snapshot(folder);
}

}  // namespace wigner

#include "device/steady/evolution.hpp"

#include <algorithm>
#include <cmath>

#include "device/steady/coupling.hpp"
#include "physics/terms/coherence_absorber.hpp"
#include "physics/terms/poisson.hpp"

namespace wigner {
namespace {

/// Gives one column for each x node, or one for all. Collective.
using MatrixSource = std::function<const Matrix&(const Communicator&)>;

class TabulatedState final : public InitialState {
 public:
  /// The k nodes are the rows from `first_row` on.
  TabulatedState(MatrixSource source, Index first_row)
      : source_(std::move(source)), first_row_(first_row) {}

  void fill(TileSweep& sweep, Field& w) const override {
    const Matrix& values = source_(sweep.domain().communicator);
    const Index first = sweep.domain().block.along[0].begin;
    for (Index k = w.rows().begin; k < w.rows().end; ++k) {
      for (Index i = 0; i < w.columns(); ++i)
        w.row(k)[i] = values(first_row_ + k, values.columns() == 1 ? 0 : first + i);
    }
  }

 private:
  MatrixSource source_;
  Index first_row_;
};

/// Θ sees the rounded shape, and snapshots show the sharp one.
class LayeredPotential final : public Potential {
 public:
  using Profile = std::function<double(double u)>;
  using History = std::function<Profile(double time)>;

  LayeredPotential(History rounded, History sharp, bool depends_on_time)
      : rounded_(std::move(rounded)), sharp_(std::move(sharp)), depends_on_time_(depends_on_time) {}

  static std::shared_ptr<const Potential> fixed(const Profile& rounded, const Profile& sharp) {
    return std::make_shared<LayeredPotential>([rounded](double) { return rounded; },
                                              [sharp](double) { return sharp; }, false);
  }

  void add_to(const PointProduct& points, double time, std::span<double> values) const override {
    add(rounded_(time), points, values);
  }
  void add_as_given(const PointProduct& points, double time,
                    std::span<double> values) const override {
    add(sharp_(time), points, values);
  }
  bool depends_on_time() const override { return depends_on_time_; }

 private:
  static void add(const Profile& profile, const PointProduct& points, std::span<double> values) {
    for (std::size_t i = 0; i < values.size(); ++i) values[i] += profile(points.axes[0][i]);
  }

  History rounded_;
  History sharp_;
  bool depends_on_time_;
};

Index nearest_node(const Axis& axis, double place) {
  return std::clamp<Index>(std::llround((place - axis.min) / axis.spacing()), 0, axis.nodes() - 1);
}

/// By cubics, and constant beyond the ends.
LayeredPotential::Profile between_nodes(const Axis& axis, std::vector<double> values) {
  return [axis, values = std::move(values)](double u) {
    const double place = std::clamp<double>((u - axis.min) / axis.spacing(), 0, axis.cells);
    const auto cell = static_cast<Index>(place);
    const auto at = [&](Index i) { return values[std::clamp<Index>(cell + i, 0, axis.cells)]; };
    const double t = place - static_cast<double>(cell);
    return (1 - t) * (2 - t) * ((1 + t) * at(0) / 2 - t * at(-1) / 6) +
           t * (1 + t) * ((2 - t) * at(1) / 2 - (1 - t) * at(2) / 6);
  };
}

/// The drop of the bias, and the charge's potential where several channels make it.
std::vector<double> electrostatic_at(const Coupling& coupling, double time) {
  std::vector<double> potential = coupling.charge_potential;
  potential.resize(coupling.grid->positions().size());
  coupling.grid->problem().capacitor.add_drop<double>(
      coupling.grid->device().stack.right_potential(coupling.device_bias(time)), potential);
  return potential;
}

std::shared_ptr<const Potential> imposed_field(const std::shared_ptr<const Coupling>& coupling) {
  const Device& device = coupling->grid->device();
  const LayeredPotential::History rounded = [coupling](double time) {
    return between_nodes(coupling->grid->resolution().x, electrostatic_at(*coupling, time));
  };
  const LayeredPotential::History linear = [coupling](double time) {
    const Stack& stack = coupling->grid->device().stack;
    return [grid = coupling->grid,
            drop = stack.right_potential(coupling->device_bias(time))](double u) {
      return drop * grid->device().stack.linear_share(grid->stack().x_at(u));
    };
  };
  return std::make_shared<LayeredPotential>(rounded, device.self_consistent ? rounded : linear,
                                            coupling->drive.depends_on_time || !device.is_linear());
}

/// In u the permittivity is ε du/dx. Beyond the terminals it is all but that of a metal.
PoissonProblem own_charge_poisson(const std::shared_ptr<const Coupling>& coupling) {
  const Capacitor& capacitor = coupling->grid->problem().capacitor;
  const Axis& axis = coupling->grid->resolution().x;
  PoissonProblem poisson;
  poisson.coulomb = device_units.coulomb;
  poisson.background = [capacitor, axis](const Point& u, double) {
    return capacitor.charges[nearest_node(axis, u[0])] / axis.spacing();
  };
  poisson.permittivity = [capacitor, axis](const Point& u, double) {
    constexpr double metal = 1e6;
    const Index cell = std::min(nearest_node(axis, u[0] - axis.spacing() / 2), axis.cells - 1);
    const double elastance = capacitor.elastance * capacitor.shares[cell];
    return 1 / std::max(elastance / (device_units.coulomb * axis.spacing()), 1 / metal);
  };
  poisson.faces[0][1].value = [coupling](const Point&, double time) {
    return coupling->grid->device().stack.right_potential(coupling->device_bias(time));
  };
  return poisson;
}

/// The grid and the contacts, with nothing flowing in.
Problem empty_problem(const Device& device, const Resolution& resolution) {
  Problem problem;
  problem.grid = resolution.grid();
  problem.material = device.stack.gas().material();
  problem.method = device.method;
  problem.step = resolution.step;
  problem.transport = device.transport;
  problem.transport.velocity = [gas = problem.material](const Point& k) { return gas.velocity(k); };
  problem.transport.boundaries[0] = Boundary::inflow;
  return problem;
}

Stretching stretching_of(const RoundedStack& stack, const std::vector<double>& positions) {
  Stretching stretching{positions};
  for (const double x : positions) stretching.factors.push_back(stack.stretch(x));
  return stretching;
}

/// One channel, with its band but without a field or collisions.
Problem channel_problem(const std::shared_ptr<const Coupling>& coupling, Index index) {
  const std::shared_ptr<const SteadySolver>& grid = coupling->grid;
  const Resolution& resolution = grid->resolution();
  const KineticChannel& channel = grid->problem().channels[index];
  Problem problem = empty_problem(grid->device(), resolution);
  problem.allow_unstable = grid->device().allow_unstable;
  problem.terms.push_back(coherence_absorber_term(resolution.coherence_absorber, problem.grid.k));
  problem.initial = std::make_shared<TabulatedState>(
      [coupling](const Communicator& ranks) -> const Matrix& { return coupling->start(ranks).w; },
      index* resolution.k.nodes());
  for (const int side : {0, 1}) {
    problem.transport.feeds[0][side] = [inflow = channel.inflow, axis = resolution.k, side](
                                           const Point&, const Point& k) {
      return inflow[nearest_node(axis, side == 0 ? std::abs(k[0]) : -std::abs(k[0]))];
    };
  }
  problem.potentials.push_back(LayeredPotential::fixed(channel.band, [grid](double u) {
    return grid->device().stack.band_offset(grid->stack().x_at(u));
  }));
  return problem;
}

CollisionSettings own_collisions(const std::shared_ptr<const Coupling>& coupling) {
  const std::vector<double>& rates = coupling->grid->collision_rates();
  CollisionSettings settings{1 / std::max(std::ranges::max(rates), 1e-30)};
  settings.share = [rates, tau = settings.tau, axis = coupling->grid->resolution().x](
                       const Point& u) { return tau * rates[nearest_node(axis, u[0])]; };
  settings.reference = std::make_shared<TabulatedState>(
      [coupling](const Communicator& ranks) -> const Matrix& {
        coupling->start(ranks);
        return coupling->grid->problem().equilibrium;
      },
      0);
  return settings;
}

}  // namespace

Evolution::Evolution(std::shared_ptr<const SteadySolver> grid, Drive drive, StateSource start)
    : coupling_(std::make_shared<Coupling>(
          Coupling{std::move(grid), std::move(drive), std::move(start)})),
      problem_(channel_problem(coupling_, 0)) {
  const SteadySolver& steady = *coupling_->grid;
  const Device& device = steady.device();
  const Index channels = steady.resolution().channels;
  coupling_->bias = coupling_->drive.bias(0);
  problem_.petsc_options = device.petsc_options;
  if (!device.stack.has_one_mass()) {
    problem_.stretching = stretching_of(steady.stack(), steady.positions());
  }
  if (channels == 1 && device.self_consistent) {
    problem_.terms.push_back(poisson_term(own_charge_poisson(coupling_)));
  } else {
    problem_.potentials.push_back(imposed_field(coupling_));
  }
  if (channels == 1 && device.scatters()) {
    problem_.terms.push_back(relaxation_term(own_collisions(coupling_)));
  }

  std::vector<Problem> others;
  for (Index channel = 1; channel < channels; ++channel) {
    others.push_back(channel_problem(coupling_, channel));
    others.back().potentials.push_back(problem_.potentials.back());
  }
  problem_.extend_step = [coupling = coupling_, others](const StepperParts& parts,
                                                        std::unique_ptr<Stepper> step) {
    if (!others.empty()) step = with_channels(parts, std::move(step), others, coupling);
    if (coupling->grid->device().series_resistance == 0) return step;
    return with_circuit(parts, std::move(step), coupling);
  };
}

double Evolution::device_bias(Solver& solver) const {
  solver.moments();
  return coupling_->device_bias(solver.time());
}

double Evolution::current(Solver& solver) const {
  const Drive& drive = coupling_->drive;
  if (const double resistance = coupling_->grid->device().series_resistance; resistance > 0) {
    return amperes_per_cm2 * (drive.bias(solver.time()) - device_bias(solver)) / resistance;
  }
  const double earlier = std::max(0.0, solver.time() - problem_.step / 2);
  const double later = solver.time() + problem_.step / 2;
  const double charging = (drive.bias(later) - drive.bias(earlier)) / (later - earlier) /
                          coupling_->grid->problem().capacitor.elastance;
  return amperes_per_cm2 * (coupling_->wire_flux(solver.domain(), solver.moments()) + charging);
}

DeviceState Evolution::state(Solver& solver) const {
  const double bias = coupling_->drive.bias(solver.time());
  DeviceState state{.bands = {bias, device_bias(solver), coupling_->grid->positions()},
                    .current = current(solver)};
  const MeanFields& fields = solver.mean_fields();
  state.bands.electrostatic = !fields.empty() ? fields.potential(Region::all_of(problem_.grid.x))
                                              : electrostatic_at(*coupling_, solver.time());
  const Field& w = solver.solution();
  state.w = Matrix(w.rows().size(), w.columns());
  for (Index k = 0; k < state.w.rows(); ++k) {
    for (Index i = 0; i < w.columns(); ++i) state.w(k, i) = w.row(k)[i];
  }
  return state;
}

void try_petsc_options(const Problem& problem, const Communicator& ranks) {
  if (problem.poisson() == nullptr || problem.petsc_options.empty()) return;
  make_poisson_solver({problem.grid.x, ranks}, *problem.poisson(), problem.petsc_options);
}

Problem still_problem(const Device& device, const Resolution& resolution,
                      const DeviceState& state) {
  const Stack& stack = device.stack;
  const Bands& bands = state.bands;
  Problem problem = empty_problem(device, resolution);
  if (device.is_coherent) {
    problem.stretching = {bands.x, std::vector<double>(bands.x.size(), 1)};
  } else if (!stack.has_one_mass()) {
    problem.stretching = stretching_of(RoundedStack(device, resolution.edge_width), bands.x);
  }
  Matrix w(resolution.k.nodes(), state.w.columns());
  std::vector<double> band;
  for (Index node = 0; node < w.columns(); ++node) {
    for (Index row = 0; row < state.w.rows(); ++row) w(row % w.rows(), node) += state.w(row, node);
    const double x = bands.x[node];
    band.push_back(stack.band_offset(x) +
                   (device.self_consistent
                        ? bands.electrostatic[node]
                        : stack.right_potential(bands.device_bias) * stack.linear_share(x)));
  }
  problem.initial = std::make_shared<TabulatedState>(
      [w = std::move(w)](const Communicator&) -> const Matrix& { return w; }, 0);
  const auto sharp = [band, axis = resolution.x](double u) { return band[nearest_node(axis, u)]; };
  problem.potentials.push_back(LayeredPotential::fixed([](double) { return 0.0; }, sharp));
  return problem;
}

}  // namespace wigner

#include "device/steady/evolution.hpp"

#include <algorithm>

#include "physics/terms/coherence_absorber.hpp"
#include "physics/terms/poisson.hpp"

namespace wigner {
namespace {

class TabulatedState final : public InitialState {
 public:
  explicit TabulatedState(ColumnSource source) : source_(std::move(source)) {}

  void fill(TileSweep& sweep, Field& w) const override {
    const Matrix values = source_(sweep.domain().communicator);
    const Index first = sweep.domain().block.along[0].begin;
    for (Index k = w.rows().begin; k < w.rows().end; ++k) {
      for (Index i = 0; i < w.columns(); ++i)
        w.row(k)[i] = values(k, values.columns() == 1 ? 0 : first + i);
    }
  }

 private:
  ColumnSource source_;
};

/// scale(t) · shape(x), where Θ sees the rounded shape and snapshots show the sharp one.
class LayeredPotential final : public Potential {
 public:
  using Shape = std::function<double(double x)>;

  LayeredPotential(Shape rounded, Shape sharp, Drive scale = Drive::constant(1))
      : rounded_(std::move(rounded)), sharp_(std::move(sharp)), scale_(std::move(scale)) {}

  void add_to(const PointProduct& points, double time, std::span<double> values) const override {
    add(rounded_, points, time, values);
  }
  void add_as_given(const PointProduct& points, double time,
                    std::span<double> values) const override {
    add(sharp_, points, time, values);
  }
  bool depends_on_time() const override { return scale_.depends_on_time; }

 private:
  void add(const Shape& shape, const PointProduct& points, double time,
           std::span<double> values) const {
    const double scale = scale_.bias(time);
    for (std::size_t i = 0; i < values.size(); ++i) values[i] += scale * shape(points.axes[0][i]);
  }

  Shape rounded_;
  Shape sharp_;
  Drive scale_;
};

PoissonProblem stack_poisson(const Stack& stack, const Axis& axis, const Drive& drive) {
  const double reach = axis.spacing() / 2;
  PoissonProblem poisson;
  poisson.coulomb = device_units.coulomb;
  poisson.background = [stack, reach](const Point& x, double) {
    return stack.mean_doping(x[0] - reach, x[0] + reach);
  };
  poisson.permittivity = [stack, reach](const Point& x, double) {
    return stack.mean_permittivity(x[0] - reach, x[0] + reach);
  };
  poisson.faces[0][1].value = [stack, drive](const Point&, double time) {
    return stack.right_potential(drive.bias(time));
  };
  return poisson;
}

/// The grid, the contacts and the band offsets.
Problem unbiased_problem(const Device& device, const Resolution& resolution,
                         const ColumnSource& initial) {
  const Stack& stack = device.stack;
  const ElectronGas gas = stack.gas();
  Problem problem;
  problem.grid = resolution.grid();
  problem.material = gas.material();
  problem.method = device.method;
  problem.step = resolution.step;
  problem.initial = std::make_shared<TabulatedState>(initial);
  problem.terms.push_back(coherence_absorber_term(resolution.coherence_absorber, problem.grid.k));

  TransportSettings& transport = problem.transport = device.transport;
  transport.velocity = [gas](const Point& k) { return gas.material().velocity(k); };
  transport.boundaries[0] = Boundary::inflow;
  for (const int side : {0, 1}) {
    transport.feeds[0][side] = [gas, level = stack.fermi_level(side)](const Point&,
                                                                      const Point& k) {
      return gas.supply(k[0], level);
    };
  }
  problem.potentials.push_back(std::make_shared<LayeredPotential>(
      [band = RoundedBand(stack, resolution.edge_width)](double x) { return band.offset(x); },
      [stack](double x) { return stack.band_offset(x); }));
  return problem;
}

}  // namespace

Problem device_problem(const Device& device, const Resolution& resolution, const Drive& drive,
                       const ColumnSource& initial, const ColumnSource& equilibrium) {
  const Stack& stack = device.stack;
  Problem problem = unbiased_problem(device, resolution, initial);
  problem.allow_unstable = device.allow_unstable;
  problem.petsc_options = device.petsc_options;
  if (device.self_consistent) {
    problem.terms.push_back(poisson_term(stack_poisson(stack, resolution.x, drive)));
  } else {
    problem.potentials.push_back(std::make_shared<LayeredPotential>(
        [band = RoundedBand(stack, resolution.edge_width)](double x) {
          return band.linear_share(x);
        },
        [stack](double x) { return stack.linear_share(x); },
        Drive{[stack, drive](double time) { return stack.right_potential(drive.bias(time)); },
              drive.depends_on_time}));
  }
  if (auto collisions = device.collisions) {
    collisions->equilibrium = CollisionSettings::Equilibrium::initial;
    collisions->reference = std::make_shared<TabulatedState>(equilibrium);
    collisions->share = [device](const Point& x) { return device.collision_share(x[0]); };
    problem.terms.push_back(relaxation_term(*collisions));
  }
  return problem;
}

void try_petsc_options(const Problem& problem, const Communicator& ranks) {
  if (problem.poisson() == nullptr || problem.petsc_options.empty()) return;
  make_poisson_solver({problem.grid.x, ranks}, *problem.poisson(), problem.petsc_options);
}

Problem still_problem(const Device& device, const DeviceState& state) {
  Problem problem =
      unbiased_problem(device, state.resolution, [w = state.w](const Communicator&) { return w; });
  const Curve electrostatic = state.bands.curve();
  problem.potentials.push_back(std::make_shared<LayeredPotential>(electrostatic, electrostatic));
  return problem;
}

double terminal_current(const Device& device, const Drive& drive, Solver& solver) {
  const Domain& domain = solver.domain();
  const Axis& x = domain.grid.x[0];
  const Moments& moments = solver.moments();
  const auto elastance = [&](double from, double to) {
    return (to - from) / (device.self_consistent ? device.stack.mean_permittivity(from, to) : 1);
  };
  double sum = 0;
  for (Index i = domain.columns.begin; i < domain.columns.end; ++i) {
    const double place = domain.block.point(i)[0];
    sum += moments.current(0, i) * elastance(std::max(x.min, place - x.spacing() / 2),
                                             std::min(x.max, place + x.spacing() / 2));
  }
  sum = domain.communicator.sum(sum);
  if (device.self_consistent) {
    const double earlier = std::max(0.0, solver.time() - solver.problem().step / 2);
    const double later = solver.time() + solver.problem().step / 2;
    sum += (drive.bias(later) - drive.bias(earlier)) / (later - earlier) / device_units.coulomb;
  }
  return amperes_per_cm2 * sum / elastance(x.min, x.max);
}

}  // namespace wigner

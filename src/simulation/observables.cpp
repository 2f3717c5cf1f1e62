#include "simulation/observables.hpp"

#include <cmath>
#include <span>
#include <utility>

namespace wigner {

Observables::Observables(Solver& solver, ExtraObservables extra)
    : solver_(solver),
      extra_(std::move(extra)),
      names_{"time", "step", "mass", "energy", "kinetic_energy", "potential_energy"},
      static_potential_(
          potential_on_columns(select_by_time_dependence(solver.problem().potentials, false),
                               solver.domain(), solver.time())),
      changing_potential_(select_by_time_dependence(solver.problem().potentials, true)),
      budget_(solver) {
  const Problem& problem = solver.problem();
  const int dimension = problem.grid.dimension();
  if (problem.any_term(&EquationTerm::is_mean_field)) names_.emplace_back("field_energy");
  for (const auto& axes : {space_names, wave_names}) {
    for (int axis = 0; axis < dimension; ++axis)
      names_.push_back("mean_" + std::string(axes[axis]));
  }
  names_.emplace_back("purity");
  for (int axis = 0; axis < dimension; ++axis) {
    if (!problem.absorber.absorbs(axis)) continue;
    for (const int face : {0, 1}) names_.push_back("escaped_" + face_name(axis, face));
  }
  names_.insert(names_.end(), extra_.names.begin(), extra_.names.end());
  const Range columns = solver.domain().columns;
  for (Index i = columns.begin; i < columns.end; ++i)
    positions_.push_back(solver.domain().block.point(i));
}

std::vector<double> potential_on_columns(const Potentials& parts, const Domain& domain, double time,
                                         const Point& offset) {
  const Block& block = domain.block;
  const Range columns = domain.columns;
  const Index plane = block.stride(0);
  PointProduct points = PointProduct::nodes_of(block);
  std::vector<double>& planes = points.axes[0];
  planes = {planes.begin() + columns.begin / plane, planes.begin() + ceil_div(columns.end, plane)};
  for (int axis = 0; axis < max_dimension; ++axis) {
    for (double& place : points.axes[axis]) place += offset[axis];
  }
  const std::vector<double> values = sample(parts, points, time);
  const auto first = values.begin() + columns.begin % plane;
  return {first, first + columns.size()};
}

void Observables::sample_potential() {
  if (std::exchange(sampled_step_, solver_.step()) == solver_.step()) return;
  if (changing_values_.empty() || !changing_potential_.empty())
    changing_values_ = potential_on_columns(changing_potential_, solver_.domain(), solver_.time());
}

void Observables::follow() {
  if (!budget_.is_open()) return;
  const Moments& moments = solver_.moments();
  sample_potential();
  const auto timing = solver_.domain().clock.time(Phase::checks);
  budget_.add_step(moments, static_potential_, changing_values_);
}

Observables::Integrals Observables::integrate() {
  const Moments& moments = solver_.moments();
  sample_potential();
  const double volume = solver_.domain().grid.x.cell_volume();
  Integrals sums{.gains = budget_.gains()};
  for (Index local = 0; local < moments.columns().size(); ++local) {
    const Index column = moments.columns().begin + local;
    const double mass = volume * moments.density(column);
    sums.mass += mass;
    sums.kinetic += volume * moments.kinetic_energy(column);
    sums.potential += mass * (static_potential_[local] + changing_values_[local]);
    sums.square += volume * moments.square(column);
    sums.at_k_edge += volume * std::abs(moments.at_k_edge(column));
    for (int axis = 0; axis < max_dimension; ++axis) {
      sums.position[axis] += mass * positions_[local][axis];
      sums.wavevector[axis] += volume * moments.wavevector(axis, column);
    }
  }
  return sums;
}

void Observables::measure() {
  if (std::exchange(last_step_, solver_.step()) == solver_.step()) return;
  const auto timing = solver_.domain().clock.time(Phase::observables);
  shares_.push_back(integrate());
  Sample sample{solver_.step(), solver_.mean_fields().energy(), 0, {}};
  for (int axis = 0; axis < max_dimension; ++axis) {
    if (!solver_.problem().absorber.absorbs(axis)) continue;
    for (const double mass : solver_.escaped()[axis]) {
      sample.further.push_back(mass);
      sample.escaped += mass;
    }
  }
  if (extra_.measure) {
    for (const double value : extra_.measure(solver_)) sample.further.push_back(value);
  }
  pending_.push_back(std::move(sample));
}

Observation Observables::finish(const Sample& sample, const Integrals& totals) const {
  const Problem& problem = solver_.problem();
  // An empty domain has no means; zeros keep the file numeric.
  const auto mean = [&](double total) { return totals.mass == 0 ? 0 : total / totals.mass; };
  const double energy = totals.kinetic + totals.potential + sample.field_energy;
  std::vector<double> values{problem.time_at(sample.step),
                             static_cast<double>(sample.step),
                             totals.mass,
                             energy,
                             totals.kinetic,
                             totals.potential};
  if (problem.any_term(&EquationTerm::is_mean_field)) values.push_back(sample.field_energy);
  for (const Point& moment : {totals.position, totals.wavevector}) {
    for (int axis = 0; axis < problem.grid.dimension(); ++axis)
      values.push_back(mean(moment[axis]));
  }
  values.push_back(mean(mean(totals.square)));
  values.insert(values.end(), sample.further.begin(), sample.further.end());
  return {sample.step,
          totals.square,
          totals.mass,
          totals.mass + sample.escaped,
          totals.at_k_edge,
          energy,
          totals.kinetic,
          totals.gains,
          values};
}

std::vector<Observation> Observables::collect() {
  const auto timing = solver_.domain().clock.time(Phase::observables);
  solver_.domain().communicator.sum(
      std::span(reinterpret_cast<double*>(shares_.data()),
                shares_.size() * (sizeof(Integrals) / sizeof(double))));
  std::vector<Observation> observations;
  for (std::size_t i = 0; i < pending_.size(); ++i)
    observations.push_back(finish(pending_[i], shares_[i]));
  pending_.clear();
  shares_.clear();
  return observations;
}

}  // namespace wigner

#include "io/profiles.hpp"

#include <span>

namespace wigner {
namespace {

/// Where the nodes of a mesh go in a projection.
struct Reduction {
  Reduction(const Mesh& mesh, std::span<const AxisUse> uses, double measure) {
    for (int axis = 0; axis < mesh.dimension(); ++axis) {
      const AxisUse& use = uses[axis];
      const Index nodes = mesh[axis].nodes();
      if (use.kind == AxisUse::Kind::keep) size *= nodes;
      if (use.kind == AxisUse::Kind::integrate) weight *= measure * mesh[axis].spacing();
      std::vector<Index> extended;
      for (const Index outer : places) {
        for (Index i = 0; i < nodes; ++i) {
          if (outer == dropped || (use.kind == AxisUse::Kind::fix && i != use.node)) {
            extended.push_back(dropped);
          } else {
            extended.push_back(use.kind == AxisUse::Kind::keep ? outer * nodes + i : outer);
          }
        }
      }
      places = std::move(extended);
    }
  }

  static constexpr Index dropped = -1;
  std::vector<Index> places{0};
  Index size = 1;
  double weight = 1;
};

}  // namespace

Profiles gather_profiles(Solver& solver) {
  const Domain& domain = solver.domain();
  const Moments& moments = solver.moments();
  const auto gather = [&](const auto& value_at) {
    std::vector<double> values(domain.grid.x.size());
    for (Index i = domain.columns.begin; i < domain.columns.end; ++i) values[i] = value_at(i);
    domain.communicator.sum(values);
    return values;
  };
  Profiles profiles;
  profiles.density = gather([&](Index i) { return moments.density(i); });
  for (int axis = 0; axis < domain.grid.dimension(); ++axis) {
    profiles.current[axis] = gather([&](Index i) { return moments.current(axis, i); });
  }
  profiles.potential.resize(domain.grid.x.size());
  if (const SelfConsistentField* field = solver.own_field()) {
    profiles.potential.assign(field->potential().begin(), field->potential().end());
  }
  for (const auto& part : solver.problem().potentials) {
    part->add_as_given(PointProduct::nodes_of(domain.grid.x), solver.time(), profiles.potential);
  }
  return profiles;
}

std::vector<double> project(const Domain& domain, const Field& w,
                            const std::vector<AxisUse>& axes) {
  const int dimension = domain.grid.dimension();
  const Reduction rows(domain.grid.k, std::span(axes).first(dimension), 1 / (2 * pi));
  const Reduction columns(domain.grid.x, std::span(axes).last(dimension), 1);
  std::vector<double> result(rows.size * columns.size);
  for (Index k = domain.rows.begin; k < domain.rows.end; ++k) {
    if (rows.places[k] == Reduction::dropped) continue;
    double* out = &result[rows.places[k] * columns.size];
    for (Index i = 0; i < w.columns(); ++i) {
      if (columns.places[i] != Reduction::dropped) out[columns.places[i]] += w.row(k)[i];
    }
  }
  domain.communicator.sum(result);
  for (double& value : result) value *= rows.weight * columns.weight;
  return result;
}

}  // namespace wigner

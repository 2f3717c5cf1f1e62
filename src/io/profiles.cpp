#include "io/profiles.hpp"

#include <span>

#include "parallel/redistribution.hpp"

namespace wigner {
namespace {

/// Where the nodes of a block go in a projection.
struct Reduction {
  Reduction(const Block& block, std::span<const AxisUse> uses, double measure) {
    const Mesh& mesh = block.mesh;
    for (int axis = 0; axis < mesh.dimension(); ++axis) {
      const AxisUse& use = uses[axis];
      const Index nodes = mesh[axis].nodes();
      if (use.kind == AxisUse::Kind::keep) size *= nodes;
      if (use.kind == AxisUse::Kind::integrate) weight *= measure * mesh[axis].spacing();
      std::vector<Index> extended;
      for (const Index outer : places) {
        for (Index i = block.along[axis].begin; i < block.along[axis].end; ++i) {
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
  const Region whole = Region::all_of(domain.grid.x);
  const Region held = domain.team.is_root() ? Region(domain.block) : Region::none();
  const Region wanted = domain.communicator.is_root() ? whole : Region::none();
  Redistribution to_root(domain.communicator, whole, held, wanted);
  const auto gather = [&](const auto& value_at) {
    std::vector<double> of_block(domain.block.size());
    for (Index i = domain.columns.begin; i < domain.columns.end; ++i) of_block[i] = value_at(i);
    domain.team.sum_on_root(of_block);
    std::vector<double> values(wanted.size());
    to_root.copy(of_block, values);
    return values;
  };
  Profiles profiles;
  const std::vector<double>& stretch = solver.problem().stretching.factors;
  profiles.density = gather([&](Index i) {
    return moments.density(i) * (stretch.empty() ? 1 : stretch[domain.block.along[0].begin + i]);
  });
  for (int axis = 0; axis < domain.grid.dimension(); ++axis) {
    profiles.current[axis] = gather([&](Index i) { return moments.current(axis, i); });
  }
  profiles.potential = solver.mean_fields().potential(wanted);
  domain.communicator.on_root([&] {
    const PointProduct nodes = PointProduct::nodes_of(Block(domain.grid.x));
    for (const auto& part : solver.problem().potentials) {
      part->add_as_given(nodes, solver.time(), profiles.potential);
    }
  });
  return profiles;
}

std::vector<double> project(const Domain& domain, const Field& w,
                            const std::vector<AxisUse>& axes) {
  const int dimension = domain.grid.dimension();
  const Reduction rows(Block(domain.grid.k), std::span(axes).first(dimension), 1 / (2 * pi));
  const Reduction columns(domain.block, std::span(axes).last(dimension), 1);
  std::vector<double> result(rows.size * columns.size);
  for (Index k = domain.rows.begin; k < domain.rows.end; ++k) {
    if (rows.places[k] == Reduction::dropped) continue;
    double* out = &result[rows.places[k] * columns.size];
    w.visit_row(k, [&](const auto* row) {
      for (Index i = 0; i < w.columns(); ++i) {
        if (columns.places[i] != Reduction::dropped) out[columns.places[i]] += row[i];
      }
    });
  }
  domain.communicator.sum_on_root(result);
  for (double& value : result) value *= rows.weight * columns.weight;
  return result;
}

}  // namespace wigner

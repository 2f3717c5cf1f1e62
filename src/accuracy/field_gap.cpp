#include "accuracy/field_gap.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "accuracy/tail_watch.hpp"

namespace wigner {
namespace {

/// Over all of x, on every rank.
std::vector<double> whole_density(Solver& solver) {
  const Domain& domain = solver.domain();
  const Field& w = solver.solution();
  std::vector<double> density(w.columns());
  for (Index k = domain.rows.begin; k < domain.rows.end; ++k) {
    for (Index i = 0; i < w.columns(); ++i) density[i] += w.at(k, i) * domain.grid.k.cell_volume();
  }
  domain.communicator.sum(density);
  return density;
}

/// The largest gap and the largest value.
struct GapAndPeak {
  std::array<double, 2> values{};

  void add(double value, double better) {
    values = {std::max(values[0], std::abs(value - better)), std::max(values[1], std::abs(better))};
  }
  double share(double& largest_so_far) const {
    const double peak = peak_that_counts(values[1], largest_so_far);
    return peak > 0 ? values[0] / peak : 0;
  }
};

}  // namespace

FieldGap::FieldGap(Solver& run, Solver& better) : run_(run), better_(better) {
  const Mesh& space = run.problem().grid.x;
  const Mesh& other = better.problem().grid.x;
  for (Index column = 0; column < space.size(); ++column) {
    const Point place = space.point(column);
    if (run.problem().absorber.covers(space, place)) continue;
    MultiIndex node{};
    for (int axis = 0; axis < space.dimension(); ++axis)
      node[axis] = std::llround((place[axis] - other[axis].min) / other[axis].spacing());
    columns_.push_back({column, other.flatten(node)});
  }
}

double FieldGap::now() {
  const double gap = of_density();
  return run_.problem().grid.k == better_.problem().grid.k ? std::max(gap, of_w()) : gap;
}

double FieldGap::of_density() {
  const std::vector<double> density = whole_density(run_);
  const std::vector<double> other = whole_density(better_);
  if (!std::isfinite(std::reduce(density.begin(), density.end()) +
                     std::reduce(other.begin(), other.end())))
    return HUGE_VAL;
  GapAndPeak found;
  for (const auto& [own, same] : columns_) found.add(density[own], other[same]);
  return found.share(density_peak_);
}

double FieldGap::of_w() {
  const Domain& domain = run_.domain();
  const Field& w = run_.solution();
  const Field& other = better_.solution();
  GapAndPeak found;
  for (Index k = domain.rows.begin; k < domain.rows.end; ++k) {
    for (const auto& [own, same] : columns_) found.add(w.at(k, own), other.at(k, same));
  }
  domain.communicator.max(found.values);
  return found.share(w_peak_);
}

}  // namespace wigner

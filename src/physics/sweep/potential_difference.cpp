#include "physics/sweep/potential_difference.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "kernels/columns.hpp"

namespace wigner {
namespace {

/// x + η/2 for every mode, in the order of a tile's spectrum. All axes move together.
PointProduct points_around(const Point& x, const TileLayout& layout) {
  PointProduct points;
  for (int axis = 0; axis < layout.mesh().dimension(); ++axis) {
    points.axes[axis] = layout.frequencies_along(axis);
    for (double& value : points.axes[axis]) value = x[axis] + value / 2;
  }
  return points;
}

/// The same for each line of nodes along the first axis, node after node: few and large sets of
/// points suit a potential whose calls are dear.
std::vector<PointProduct> points_around_lines(const std::vector<Point>& nodes,
                                              const TileLayout& layout) {
  std::map<std::pair<double, double>, PointProduct> lines;
  for (const Point& x : nodes) {
    const PointProduct points = points_around(x, layout);
    const auto [line, is_new] = lines.try_emplace({x[1], x[2]}, points);
    std::vector<double>& along = line->second.axes[0];
    if (!is_new) along.insert(along.end(), points.axes[0].begin(), points.axes[0].end());
  }
  std::vector<PointProduct> sets;
  sets.reserve(lines.size());
  for (auto& line : lines) sets.push_back(std::move(line.second));
  return sets;
}

}  // namespace

template <class Real>
PotentialDifference<Real>::PotentialDifference(const Domain& domain, const TileLayout& layout,
                                               const Potentials& external,
                                               const std::vector<const Lattice*>& mean_fields,
                                               const GradientProbe* probe,
                                               kernels::PhaseScale scale)
    : domain_(domain),
      probe_(probe),
      layout_(probe != nullptr ? probe->layout() : layout),
      pairs_(std::ssize(layout.pairs())),
      scale_(scale) {
  const Potentials changing = select_by_time_dependence(external, true);
  if (!changing.empty()) lattices_.push_back(&driven_.emplace(domain, layout_, changing).lattice());
  lattices_.insert(lattices_.end(), mean_fields.begin(), mean_fields.end());
  for (int thread = 0; thread < thread_count(); ++thread) {
    workers_.push_back({Buffer(std::ssize(layout_.pairs()) * tile_width),
                        Buffer(probe != nullptr ? pairs_ * tile_width : 0),
                        BufferOf<Real>(pairs_ * line_size<Real>),
                        std::vector<Lattice::Cache>(lattices_.size())});
  }
  domain.communicator.agree([&] { tabulate(select_by_time_dependence(external, false)); });
}

template <class Real>
Real* PotentialDifference<Real>::tabulated(Index column) {
  const Index local = column - domain_.columns.begin;
  const Index lane = local % line_size<Real>;
  return table_.data() + (local - lane) * pairs_ + lane;
}

/// out = base + the phases of the worker's differences. Returns the largest.
template <class Real>
double PotentialDifference<Real>::add_phases(Worker& worker, const Real* base, Real* out) const {
  if (probe_ != nullptr) probe_->extend(worker.differences.data(), worker.classical.data());
  const Buffer& differences = probe_ != nullptr ? worker.classical : worker.differences;
  return kernels::to_phases(differences.data(), pairs_, scale_, base, out);
}

template <class Real>
void PotentialDifference<Real>::tabulate(const Potentials& parts) {
  if (parts.empty()) return;
  const Range columns = domain_.columns;
  table_ = BufferOf<Real>(round_up(columns.size(), line_size<Real>) * pairs_);
  Worker& worker = workers_.front();
  Buffer samples(layout_.rows() * tile_width);
  for (Index first = columns.begin; first < columns.end; first += tile_width) {
    for (Index column = 0; column < tile_width; ++column) {
      const Point x = domain_.block.point(std::min(first + column, columns.end - 1));
      const std::vector<double> values = sample(parts, points_around(x, layout_), 0);
      for (Index row = 0; row < layout_.rows(); ++row) {
        samples[row * tile_width + column] = values[row];
      }
    }
    kernels::pair_differences(samples.data(), layout_.pairs(), worker.differences.data());
    const double largest = add_phases(worker, nullptr, tabulated(first));
    if (lattices_.empty()) worker.largest = std::max(worker.largest, largest);
  }
}

template <class Real>
void PotentialDifference<Real>::set_time(double time) {
  if (driven_) driven_->update(time);
}

template <class Real>
const Real* PotentialDifference<Real>::tile(Index first_column, int thread) {
  Worker& worker = workers_[thread];
  const Real* fixed = table_.size() > 0 ? tabulated(first_column) : nullptr;
  // With no potential at all, the worker's phases stay zero.
  if (lattices_.empty()) return fixed != nullptr ? fixed : worker.phases.data();
  const Index columns = std::min(line_size<Real>, domain_.columns.end - first_column);
  if (columns < line_size<Real>) std::ranges::fill(worker.phases.span(), 0);
  for (Index lane = 0; lane < columns; lane += tile_width) {
    Real* phases = worker.phases.data() + lane;
    const Real* base = fixed != nullptr ? fixed + lane : nullptr;
    double largest = 0;
    for (std::size_t i = 0; i < lattices_.size(); ++i, base = phases) {
      lattices_[i]->differences(first_column + lane, worker.caches[i], worker.differences.data());
      largest = add_phases(worker, base, phases);
    }
    worker.largest = std::max(worker.largest, largest);
  }
  return worker.phases.data();
}

template <class Real>
double PotentialDifference<Real>::largest() const {
  double largest = 0;
  for (const Worker& worker : workers_) largest = std::max(largest, worker.largest);
  return largest;
}

template class PotentialDifference<double>;
template class PotentialDifference<float>;

Memory difference_memory(const Potentials& parts, const Grid& grid, const Block& block) {
  Memory memory{.tables = select_by_time_dependence(parts, false).empty() ? 0 : 0.5};
  if (select_by_time_dependence(parts, true).empty()) return memory;
  memory.doubles = 2;  // the lattice, in its two layouts
  for (const LatticeAxis& axis : driven_lattice_axes(grid, block))
    memory.doubles *= static_cast<double>(axis.points);
  return memory;
}

std::vector<Point> spread_nodes(const Mesh& mesh, double count) {
  const double share = std::pow(count / static_cast<double>(mesh.size()), 1.0 / mesh.dimension());
  std::vector<Point> points(1);
  for (int axis = 0; axis < mesh.dimension(); ++axis) {
    const Index nodes = mesh[axis].nodes();
    const Index taken = std::clamp<Index>(std::llround(share * static_cast<double>(nodes)), 3,
                                          std::max<Index>(nodes, 3));
    std::vector<Point> extended;
    for (Point point : points) {
      for (Index i = 0; i < taken; ++i) {
        point[axis] = mesh[axis].node(i * (nodes - 1) / (taken - 1));
        extended.push_back(point);
      }
    }
    points = std::move(extended);
  }
  return points;
}

double estimate_largest_difference(const Grid& grid, const Potentials& parts,
                                   const std::vector<double>& times, bool is_classical) {
  if (parts.empty()) return 0;
  constexpr double evaluations = 3e5;
  const TileLayout waves(grid.k);
  const GradientProbe probe(grid.x, waves);
  const TileLayout& layout = is_classical ? probe.layout() : waves;
  Buffer differences(std::ssize(layout.pairs()) * tile_width);
  const double nodes = evaluations / static_cast<double>(layout.rows() * std::ssize(times));
  double largest = 0;
  const auto note_node = [&](const double* values) {
    for (Index p = 0; p < std::ssize(layout.pairs()); ++p) {
      differences[p * tile_width] =
          values[layout.pairs()[p].plus] - values[layout.pairs()[p].minus];
      if (!is_classical) largest = std::max(largest, std::abs(differences[p * tile_width]));
    }
    if (is_classical) largest = std::max(largest, probe.extend(differences.data(), nullptr));
  };
  for (const PointProduct& points : points_around_lines(spread_nodes(grid.x, nodes), layout)) {
    for (const double time : times) {
      const std::vector<double> values = sample(parts, points, time);
      for (Index first = 0; first < points.size(); first += layout.rows())
        note_node(&values[first]);
    }
  }
  return largest;
}

}  // namespace wigner

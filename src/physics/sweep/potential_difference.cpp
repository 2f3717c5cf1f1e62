#include "physics/sweep/potential_difference.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "kernels/spectra.hpp"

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

PotentialDifference::PotentialDifference(const Domain& domain, const TileLayout& layout,
                                         const Potentials& external,
                                         const std::vector<const Lattice*>& mean_fields,
                                         const GradientProbe* probe)
    : domain_(domain), probe_(probe), layout_(probe != nullptr ? probe->layout() : layout) {
  const Potentials changing = select_by_time_dependence(external, true);
  if (!changing.empty()) lattices_.push_back(&driven_.emplace(domain, layout_, changing).lattice());
  lattices_.insert(lattices_.end(), mean_fields.begin(), mean_fields.end());
  for (int thread = 0; thread < thread_count(); ++thread) {
    workers_.push_back({Buffer(layout_.rows() * tile_width), Buffer(tile_size()),
                        std::vector<Lattice::Cache>(lattices_.size()),
                        Buffer(probe != nullptr ? std::ssize(layout.pairs()) * tile_width : 0)});
  }
  domain.communicator.agree([&] { tabulate(select_by_time_dependence(external, false)); });
}

double* PotentialDifference::tabulated(Index first_column) {
  return table_.data() + (first_column - domain_.columns.begin) / tile_width * tile_size();
}

void PotentialDifference::tabulate(const Potentials& parts) {
  if (parts.empty()) return;
  const Range columns = domain_.columns;
  table_ = Buffer(ceil_div(columns.size(), tile_width) * tile_size());
  Worker& worker = workers_.front();
  for (Index first = columns.begin; first < columns.end; first += tile_width) {
    for (Index column = 0; column < tile_width; ++column) {
      const Point x = domain_.block.point(std::min(first + column, columns.end - 1));
      const std::vector<double> values = sample(parts, points_around(x, layout_), 0);
      for (Index row = 0; row < layout_.rows(); ++row) {
        worker.samples[row * tile_width + column] = values[row];
      }
    }
    const double largest = kernels::pair_differences(worker.samples.data(), layout_.pairs(),
                                                     nullptr, tabulated(first));
    if (lattices_.empty() && probe_ == nullptr) worker.largest = std::max(worker.largest, largest);
  }
}

void PotentialDifference::set_time(double time) {
  if (driven_) driven_->update(time);
}

const double* PotentialDifference::tile(Index first_column, int thread) {
  Worker& worker = workers_[thread];
  const double* sum = table_.size() > 0 ? tabulated(first_column) : nullptr;
  double largest = 0;
  for (std::size_t i = 0; i < lattices_.size(); ++i) {
    lattices_[i]->sample(first_column, worker.caches[i], worker.samples.data());
    largest = kernels::pair_differences(worker.samples.data(), layout_.pairs(), sum,
                                        worker.differences.data());
    sum = worker.differences.data();
  }
  if (sum == nullptr) sum = worker.differences.data();  // zeros, with no potential at all
  if (probe_ != nullptr) {
    largest = probe_->extend(sum, worker.classical.data());
    sum = worker.classical.data();
  }
  worker.largest = std::max(worker.largest, largest);
  return sum;
}

double PotentialDifference::largest() const {
  double largest = 0;
  for (const Worker& worker : workers_) largest = std::max(largest, worker.largest);
  return largest;
}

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

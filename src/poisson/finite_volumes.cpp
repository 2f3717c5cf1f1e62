#include "poisson/finite_volumes.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "wigner/errors.hpp"

namespace wigner {
namespace {

std::string describe(const Point& x) { return fmt::format("({:g}, {:g}, {:g})", x[0], x[1], x[2]); }

bool on_face(const Axis& axis, Index i) { return !axis.periodic && (i == 0 || i == axis.cells); }

}  // namespace

double permittivity_at(const PoissonProblem& problem, const Point& x) {
  const double value = problem.permittivity ? problem.permittivity(x, 0) : 1;
  if (!(value > 0) || !std::isfinite(value)) {
    throw InputError(fmt::format("poisson.permittivity is {} at {}, but must be a positive number",
                                 value, describe(x)));
  }
  return value;
}

std::vector<double> sample_background(const Mesh& mesh, Range nodes,
                                      const PoissonProblem& problem) {
  std::vector<double> values(nodes.size());
  for (Index i = 0; problem.background && i < nodes.size(); ++i) {
    const Point x = mesh.point(nodes.begin + i);
    values[i] = problem.background(x, 0);
    if (std::isfinite(values[i])) continue;
    throw InputError(fmt::format("poisson.background is {} at {}, but must be a finite number",
                                 values[i], describe(x)));
  }
  return values;
}

Index FiniteVolumes::neighbour(Index node, int axis, int direction) const {
  const Index stride = mesh_.stride(axis);
  const Index count = mesh_[axis].nodes();
  const Index here = node / stride % count;
  const Index there = here + direction;
  if (!mesh_[axis].periodic && (there < 0 || there == count)) return -1;
  return node + (wrap(there, count) - here) * stride;
}

template <class Visit>
void FiniteVolumes::for_each_link(Index node, Visit visit) const {
  for (int axis = 0; axis < mesh_.dimension(); ++axis) {
    const Index below = neighbour(node, axis, -1);
    const Index above = neighbour(node, axis, +1);
    if (below >= 0 && below != node) visit(below, conductance_[axis][below]);
    if (above >= 0 && above != node) visit(above, conductance_[axis][node]);
  }
}

FiniteVolumes::FiniteVolumes(const Slabs& slabs, PoissonProblem problem)
    : slabs_(slabs),
      mesh_(slabs.mesh),
      nodes_(slabs.nodes()),
      problem_(std::move(problem)),
      scale_(HUGE_VAL),
      background_(sample_background(mesh_, nodes_, problem_)),
      volume_(mesh_.size(), 1.0),
      fixed_(mesh_.size(), false) {
  for (int axis = 0; axis < mesh_.dimension(); ++axis) {
    scale_ = std::min(scale_, std::pow(mesh_[axis].spacing(), 2));
    conductance_[axis].resize(mesh_.size());
  }
  for (Index node = 0; node < std::ssize(volume_); ++node) {
    const MultiIndex index = mesh_.unflatten(node);
    for (int axis = 0; axis < mesh_.dimension(); ++axis) {
      if (on_face(mesh_[axis], index[axis])) volume_[node] /= 2;
    }
    for (int axis = 0; axis < mesh_.dimension(); ++axis) {
      if (neighbour(node, axis, +1) < 0) continue;
      const double h = mesh_[axis].spacing();
      const double area = volume_[node] * (on_face(mesh_[axis], index[axis]) ? 2 : 1);
      Point midway = mesh_.point(node);
      midway[axis] += h / 2;
      conductance_[axis][node] = scale_ * area * permittivity_at(problem_, midway) / (h * h);
    }
  }
  find_faces();
  // With no Dirichlet face V has a free constant. One node holds it until `complete` resets it.
  floats_ = dirichlet_.empty();
  if (floats_) fixed_[0] = true;
  for (auto* faces : {&neumann_, &dirichlet_}) {
    for (FaceNode& face : *faces) {
      std::erase_if(face.feeds, [&](const Entry& feed) { return !nodes_.contains(feed.column); });
    }
    std::erase_if(*faces, [&](const FaceNode& face) {
      return face.feeds.empty() && !nodes_.contains(face.node);
    });
  }
}

void FiniteVolumes::find_faces() {
  for (Index node = 0; node < std::ssize(volume_); ++node) {
    const MultiIndex index = mesh_.unflatten(node);
    for (int axis = 0; axis < mesh_.dimension(); ++axis) {
      if (!on_face(mesh_[axis], index[axis])) continue;
      FaceNode face{node, mesh_.point(node), axis, index[axis] == 0 ? 0 : 1};
      if (problem_.faces[axis][face.side].kind == PoissonFace::Kind::neumann) {
        const double outward = face.side == 0 ? -1 : 1;
        const double h = mesh_[axis].spacing();
        // Just inside, in case a layer ends on the face.
        Point inside = face.position;
        inside[axis] -= outward * 1e-6 * h;
        const double area = 2 * volume_[node];
        face.feeds = {{node, outward * scale_ * area * permittivity_at(problem_, inside) / h}};
        neumann_.push_back(face);
      } else if (!fixed_[node]) {
        fixed_[node] = true;
        for_each_link(node, [&](Index other, double g) { face.feeds.push_back({other, g}); });
        dirichlet_.push_back(face);
      }
    }
  }
}

double FiniteVolumes::face_value(const FaceNode& face, double time) const {
  const SpaceFunction& function = problem_.faces[face.axis][face.side].value;
  const double value = function ? function(face.position, time) : 0;
  if (!std::isfinite(value)) {
    throw RunError(fmt::format("poisson.{}_{}.value is {} at {} and time {:g}",
                               space_names[face.axis], face.side == 0 ? "min" : "max", value,
                               describe(face.position), time));
  }
  return value;
}

std::vector<FiniteVolumes::Entry> FiniteVolumes::matrix_row(Index node) const {
  std::vector<Entry> row{{node, 0}};
  for_each_link(node, [&](Index other, double g) {
    row[0].value += g;
    if (!fixed_[node] && !fixed_[other]) row.push_back({other, -g});
  });
  if (row[0].value == 0) row[0].value = 1;  // a mesh of one node
  return row;
}

double FiniteVolumes::mean_of(double integral) const {
  double volume = 1;
  for (const Axis& axis : mesh_.axes()) volume *= static_cast<double>(axis.cells);
  return team().sum(integral) / volume;
}

void FiniteVolumes::right_side(std::span<const double> density, double time,
                               std::span<double> values) {
  team().agree([&] {
    for (auto* faces : {&neumann_, &dirichlet_}) {
      for (FaceNode& face : *faces) face.value = face_value(face, time);
    }
  });
  const double factor = scale_ * problem_.coulomb;
  const double* volumes = &volume_[nodes_.begin];
  for (Index i = 0; i < nodes_.size(); ++i) {
    values[i] = factor * volumes[i] * (density[i] - background_[i]);
  }
  for (const auto* faces : {&neumann_, &dirichlet_}) {
    for (const FaceNode& face : *faces) {
      for (const auto& [node, weight] : face.feeds)
        values[node - nodes_.begin] += weight * face.value;
    }
  }
  for (const FaceNode& face : dirichlet_) {
    if (nodes_.contains(face.node)) values[face.node - nodes_.begin] = 0;
  }
  if (!floats_) return;
  const double mean_charge = mean_of(std::accumulate(values.begin(), values.end(), 0.0));
  for (Index i = 0; i < nodes_.size(); ++i) values[i] -= mean_charge * volumes[i];
  if (nodes_.contains(0)) values[0] = 0;
}

void FiniteVolumes::complete(std::span<double> potential) const {
  for (const FaceNode& face : dirichlet_) {
    if (nodes_.contains(face.node)) potential[face.node - nodes_.begin] = face.value;
  }
  if (!floats_) return;
  const double mean =
      mean_of(std::inner_product(potential.begin(), potential.end(), &volume_[nodes_.begin], 0.0));
  for (double& value : potential) value -= mean;
}

double FiniteVolumes::field_energy(std::span<const double> potential) const {
  // The links across x lead on to the next slab's first plane.
  const Index plane = mesh_.stride(0);
  std::vector<double> values(potential.begin(), potential.end());
  values.resize(nodes_.size() + plane);
  const int member = team().rank();
  const int members = team().size();
  MPI_Sendrecv(potential.data(), static_cast<int>(plane), MPI_DOUBLE,
               (member + members - 1) % members, 0, &values[nodes_.size()], static_cast<int>(plane),
               MPI_DOUBLE, (member + 1) % members, 0, team().handle(), MPI_STATUS_IGNORE);
  double sum = 0;
  for (int axis = 0; axis < mesh_.dimension(); ++axis) {
    const Index stride = mesh_.stride(axis);
    const Index block = axis == 0 ? std::ssize(values) : stride * mesh_[axis].nodes();
    for (Index first = 0; first < nodes_.size(); first += block) {
      // The link that wraps around a bounded axis has no conductance.
      for (Index i = first; i < std::min(first + block, nodes_.size()); ++i) {
        const Index above = i + stride < first + block ? i + stride : i + stride - block;
        const double drop = values[above] - values[i];
        sum += conductance_[axis][nodes_.begin + i] * drop * drop;
      }
    }
  }
  return sum * mesh_.cell_volume() / (2 * scale_ * problem_.coulomb);
}

}  // namespace wigner

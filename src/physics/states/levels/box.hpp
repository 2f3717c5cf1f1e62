#pragma once

#include "physics/model/model.hpp"
#include "physics/states/levels/algebra.hpp"

namespace wigner {

using AxisFlags = std::array<bool, max_dimension>;

/// The periodic axes along which the potential repeats too.
AxisFlags ring_axes(const Model& model, const Potentials& well);

/// The periodic mesh on which wave functions are found. It is finer than the k grid needs, and
/// wider than the domain but along a ring, so that a state which the grid holds does not feel it.
struct WaveBox {
  /// Throws InputError if it would be too large.
  WaveBox(const Model& model, const Potentials& well);

  /// k − p in a magnetic field, in the symmetric gauge about the centre.
  Point gauge(const Point& x) const;
  /// Its nodes, with those beyond the domain moved to the nearest face.
  PointProduct nodes_within(const Mesh& space) const;

  Mesh mesh;
  AxisFlags is_ring;
  Point magnetic;
};

/// The density matrix Σ weight |ψ⟩⟨ψ|. Each ψ has Σ|ψ|² = 1 over the nodes of a box, and the
/// weights add up to 1.
struct Ensemble {
  Waves waves;
  std::vector<double> weights;

  /// The probability at each node.
  std::vector<double> density() const;
};

}  // namespace wigner

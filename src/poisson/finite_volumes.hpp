#pragma once

#include <span>
#include <vector>

#include "poisson/poisson.hpp"

namespace wigner {

/// εr at a point, 1 by default. Throws InputError unless it is positive and finite.
double permittivity_at(const PoissonProblem& problem, const Point& x);
/// N_D at the nodes, 0 by default. Throws InputError unless it is finite.
std::vector<double> sample_background(const Mesh& mesh, const PoissonProblem& problem);

/// Poisson's equation as a balance of fluxes over the volume around each node:
///   Σ_j g_ij (V_i − V_j) = volume_i · (e²/ε0) (n − N_D)_i + flux through Neumann faces.
/// Nodes with a given V keep only their diagonal, so the matrix is symmetric and positive.
class FiniteVolumes {
 public:
  struct Entry {
    Index column;
    double value;
  };

  FiniteVolumes(Mesh mesh, PoissonProblem problem);

  const Mesh& mesh() const { return mesh_; }
  /// Entries of one column add up.
  std::vector<Entry> matrix_row(Index node) const;
  /// Throws RunError when a face's value is not finite.
  void right_side(std::span<const double> density, double time, std::span<double> values) const;
  /// Turns the solution of the linear system into the potential.
  void complete(double time, std::span<double> potential) const;
  double field_energy(std::span<const double> potential) const;

 private:
  struct FaceNode {
    Index node;
    Point position;
    int axis;
    int side;
    /// Where the face's value enters the right side, and with what weight.
    std::vector<Entry> feeds;
  };

  /// The next node up (+1) or down (−1) an axis; −1 past a face.
  Index neighbour(Index node, int axis, int direction) const;
  /// Calls visit(j, g_ij) for each neighbour j.
  template <class Visit>
  void for_each_link(Index node, Visit visit) const;
  void find_faces();
  double face_value(const FaceNode& face, double time) const;

  Mesh mesh_;
  PoissonProblem problem_;
  /// The equations are multiplied by the smallest spacing squared, so that entries are near εr.
  double scale_ = 0;
  std::vector<double> background_;
  std::vector<double> volume_;  ///< as a share of a cell: halved on each face
  std::array<std::vector<double>, max_dimension> conductance_;  ///< g to the next node up
  std::vector<bool> fixed_;
  std::vector<FaceNode> dirichlet_;
  std::vector<FaceNode> neumann_;
};

}  // namespace wigner

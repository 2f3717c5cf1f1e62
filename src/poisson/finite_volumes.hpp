#pragma once

#include <span>
#include <vector>

#include "poisson/poisson.hpp"

namespace wigner {

/// εr at a point, 1 by default. Throws InputError unless it is positive and finite.
double permittivity_at(const PoissonProblem& problem, const Point& x);
/// N_D at these nodes, 0 by default. Throws InputError unless it is finite.
std::vector<double> sample_background(const Mesh& mesh, Range nodes, const PoissonProblem& problem);

/// Poisson's equation as a balance of fluxes over the volume around each node:
///   Σ_j g_ij (V_i − V_j) = volume_i · (e²/ε0) (n − N_D)_i + flux through Neumann faces.
/// Nodes with a given V keep only their diagonal, so the matrix is symmetric and positive.
/// It is for the members of the team. Values are those of their slabs, and calls on them
/// collective.
class FiniteVolumes {
 public:
  struct Entry {
    Index column;
    double value;
  };

  FiniteVolumes(const Slabs& slabs, PoissonProblem problem);

  const Slabs& slabs() const { return slabs_; }
  const Communicator& team() const { return slabs_.team.value(); }
  /// Entries of one column add up.
  std::vector<Entry> matrix_row(Index node) const;
  /// Throws RunError when a face's value is not finite.
  void right_side(std::span<const double> density, double time, std::span<double> values);
  /// Turns the solution of the linear system with the last right side into the potential.
  void complete(std::span<double> potential) const;
  /// This slab's share.
  double field_energy(std::span<const double> potential) const;

 private:
  struct FaceNode {
    Index node;
    Point position;
    int axis;
    int side;
    /// Where the face's value enters the right side, and with what weight.
    std::vector<Entry> feeds;
    double value = 0;  ///< in the last right side
  };

  /// The next node up (+1) or down (−1) an axis; −1 past a face.
  Index neighbour(Index node, int axis, int direction) const;
  /// Calls visit(j, g_ij) for each neighbour j.
  template <class Visit>
  void for_each_link(Index node, Visit visit) const;
  void find_faces();
  /// The mean of a function whose integral over the slab this is.
  double mean_of(double integral) const;
  double face_value(const FaceNode& face, double time) const;

  Slabs slabs_;
  Mesh mesh_;
  Range nodes_;  ///< of the slab
  PoissonProblem problem_;
  /// The equations are multiplied by the smallest spacing squared, so that entries are near εr.
  double scale_ = 0;
  std::vector<double> background_;
  std::vector<double> volume_;  ///< as a share of a cell: halved on each face
  std::array<std::vector<double>, max_dimension> conductance_;  ///< g to the next node up
  std::vector<bool> fixed_;
  bool floats_ = true;               ///< whether V has a free constant
  std::vector<FaceNode> dirichlet_;  ///< those that touch the slab
  std::vector<FaceNode> neumann_;
};

}  // namespace wigner

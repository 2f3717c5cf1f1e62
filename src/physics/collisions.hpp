#pragma once

#include <algorithm>
#include <functional>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "physics/initial_state.hpp"
#include "physics/material.hpp"
#include "physics/tile_sweep.hpp"

namespace wigner {

/// Bounds on the eigenvalues λ of an operator, which limit an explicit step.
struct Stiffness {
  double damping = 0;      ///< the largest −Re λ
  double oscillation = 0;  ///< the largest |Im λ|
};

struct CollisionSettings {
  enum class Equilibrium { initial, maxwellian, fermi_dirac };

  std::string model;  ///< the name of a CollisionModel
  double tau = 0;
  Equilibrium equilibrium = Equilibrium::initial;
  double chemical_potential = 0;
  bool simpson = false;  ///< Simpson's rule for the density, in place of the plain sum
  /// For relaxation: the share of 1/τ that acts at x. Empty means all of it.
  std::function<double(const Point& x)> share;
  /// For relaxation: a state that takes the initial one's place as the equilibrium.
  std::shared_ptr<const InitialState> reference;
};

/// A density below this is too near underflow to divide by.
inline constexpr double least_density = 1e-280;

/// Whether a profile in k can be divided by its sum, given the sum of its magnitudes too. Not if
/// the sum has underflowed, or is all that is left of large values of both signs.
inline bool is_usable_density(double sum, double magnitude) {
  return sum > std::max(1e-2 * magnitude, least_density);
}

/// The collision term Q on a tile in k. Several threads call it at once.
class Collisions {
 public:
  virtual ~Collisions() = default;
  /// rate += Q(w)
  virtual void add_rate(const double* w, Index first_column, double* rate) const = 0;
  /// Solves ∂t w = Q(w) exactly over the context's `duration`.
  virtual void advance(Tile& w, Index first_column) const = 0;
};

/// What a model may build on. Building is collective.
struct CollisionContext {
  const CollisionSettings& settings;
  const Material& material;
  TileSweep& sweep;
  const InitialState& initial_state;
  const Field& initial;
  double duration;  ///< zero if `advance` will not be called
};

struct CollisionModel {
  std::string_view name;
  bool (*needs_temperature)(const CollisionSettings&);
  Stiffness (*stiffness)(const CollisionSettings&, const Material&, const Grid&);
  std::unique_ptr<Collisions> (*make)(const CollisionContext&);
};

const std::vector<CollisionModel>& collision_models();
const CollisionModel& collision_model(std::string_view name);

}  // namespace wigner

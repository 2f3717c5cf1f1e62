#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "physics/model/model.hpp"
#include "physics/sweep/blur.hpp"
#include "physics/sweep/gradient_probe.hpp"
#include "physics/sweep/lattice.hpp"
#include "physics/sweep/tile_sweep.hpp"

// The ways in which a term of the equation can act in a step.
namespace wigner {

/// A term Q that couples the k nodes of each column. Several threads call it at once.
class TileOperator {
 public:
  virtual ~TileOperator() = default;
  /// rate += Q(w)
  virtual void add_rate(const double* w, Index first_column, double* rate) const = 0;
  /// Solves ∂t w = Q(w) over the context's `duration`.
  virtual void advance(Tile& w, Index first_column) const = 0;
};

/// Motion of k alone. A splitting has it `advance` by a whole step, once, after the drift. Flows
/// must commute with each other.
class Flow : public TileOperator {
 public:
  /// Where k is this much later.
  virtual Point carry(const Point& k, double time) const = 0;
};

/// A term Q that couples x, and so needs passes of its own. Its calls are collective.
class RowOperator {
 public:
  virtual ~RowOperator() = default;
  /// rate += Q(w)
  virtual void add_rate(const Field& w, Field& rate) = 0;
  /// Solves ∂t w = Q(w) over a whole step of a splitting, after the drift.
  virtual void advance(Field& w) = 0;
};

/// A potential that follows the density.
class MeanField {
 public:
  virtual ~MeanField() = default;
  /// Collective.
  virtual void update(const Field& w, double time) = 0;

  // These are as of the last update.
  virtual const Lattice& lattice() const = 0;
  virtual double energy() const = 0;
  /// At the nodes that this rank names. Collective.
  virtual std::vector<double> potential(const Region& nodes) const = 0;
};

struct MeanFields : std::vector<std::unique_ptr<MeanField>> {
  // Sums over them all.
  double energy() const;
  std::vector<double> potential(const Region& nodes) const;
};

/// What the terms of a model have built.
struct Operators {
  /// Rates Γ(η), each even, at which the spectrum over k decays.
  std::vector<std::function<double(const Point& eta)>> dampings;
  /// Those that depend on x too. They may throw InputError.
  std::vector<PhaseFunction> local_dampings;
  std::vector<std::unique_ptr<TileOperator>> on_tiles;
  std::vector<std::unique_ptr<Flow>> flows;
  std::vector<std::unique_ptr<RowOperator>> on_rows;
  /// The rate at which the operators on rows shrink x.
  double contraction = 0;
  MeanFields mean_fields;
  /// If set, the fields hold w under this blur, and that is what all operators act on.
  std::optional<Blur> blur;
  /// In a classical run, what turns δV into η·∇V.
  std::optional<GradientProbe> probe;
};

/// What a term may build on.
struct TermContext {
  const Model& model;
  TileSweep& sweep;
  /// The modes η at which lattices give V(x + η/2).
  const TileLayout& lattice_layout;
  const Field& initial;
  double duration;  ///< of a kick, or zero if the scheme takes rates only
  double step;
  const std::vector<std::string>& petsc_options;
};

}  // namespace wigner

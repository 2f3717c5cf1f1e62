// Q = (n·M − w)/τ, where the profile M integrates to one under the rule that gives n.

#include "physics/terms/relaxation.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "kernels/columns.hpp"
#include "physics/model/fermi_dirac.hpp"
#include "physics/terms/collisions.hpp"
#include "wigner/errors.hpp"

namespace wigner {
namespace {

using Equilibrium = CollisionSettings::Equilibrium;

/// What relaxation builds on. The initial state is the reference, if there is one.
struct RelaxationContext {
  const CollisionSettings& settings;
  const Material& material;
  TileSweep& sweep;
  const InitialState& initial_state;
  const Field& initial;
  double duration;
};

class Relaxation final : public TileOperator {
 public:
  explicit Relaxation(const RelaxationContext& context)
      : domain_(context.sweep.domain()),
        rows_(domain_.grid.k.size()),
        rates_(round_up(domain_.columns.size(), tile_width)),
        relaxed_shares_(rates_.size()),
        quadrature_(rows_, 1.0),
        profile_(rows_) {
    const CollisionSettings& settings = context.settings;
    for (Index local = 0; local < domain_.columns.size(); ++local) {
      const Point x = domain_.block.point(domain_.columns.begin + local);
      rates_[local] = (settings.share ? settings.share(x) : 1) / settings.tau;
      relaxed_shares_[local] = -std::expm1(-context.duration * rates_[local]);
    }
    const std::vector<double> shape = equilibrium_shape(context);
    for (Index node = 0; node < rows_; ++node) {
      const Index slot = context.sweep.layout().slots()[node];
      profile_[slot] = shape[node];
      if (context.settings.simpson) quadrature_[slot] = simpson_weight(node);
    }
    const double total =
        std::inner_product(profile_.begin(), profile_.end(), quadrature_.begin(), 0.0);
    if (!(total > least_density)) {
      throw InputError(
          "collisions.equilibrium: the profile to relax towards has no mass on the k grid; choose "
          "another, or move the grid to cover it");
    }
    for (double& value : profile_) value /= total;
    if (context.settings.equilibrium == Equilibrium::initial &&
        !context.initial_state.is_product()) {
      tabulate_local_profiles(context);
    }
  }

  void add_rate(const double* w, Index first_column, double* rate) const override {
    kernels::relax(towards_profile(first_column, rates_), w, rows_, rate);
  }

  void advance(Tile& w, Index first_column) const override {
    kernels::relax(towards_profile(first_column, relaxed_shares_), w.values.data(), rows_,
                   w.values.data());
  }

 private:
  kernels::Relaxation towards_profile(Index first_column, const std::vector<double>& rates) const {
    const double* rate = rates.data() + (first_column - domain_.columns.begin);
    if (local_profiles_.size() == 0) return {quadrature_.data(), profile_.data(), false, rate};
    return {quadrature_.data(), local_profiles_.data() + table_offset(first_column), true, rate};
  }

  Index table_offset(Index first_column) const {
    return (first_column - domain_.columns.begin) * rows_;
  }

  /// The two ends of the paper's rule are one periodic node.
  double simpson_weight(Index node) const {
    const MultiIndex index = domain_.grid.k.unflatten(node);
    double weight = 1;
    for (int axis = 0; axis < domain_.grid.dimension(); ++axis) {
      weight *= index[axis] % 2 == 0 ? 2.0 / 3 : 4.0 / 3;
    }
    return weight;
  }

  std::vector<double> equilibrium_shape(const RelaxationContext& context) const {
    const Material& material = context.material;
    std::vector<double> shape(rows_);
    for (Index node = domain_.rows.begin; node < domain_.rows.end; ++node) {
      const Point k = domain_.grid.k.point(node);
      switch (context.settings.equilibrium) {
        case Equilibrium::initial:
          shape[node] = context.initial.read_row(node, [](std::span<const double> row) {
            return std::accumulate(row.begin(), row.end(), 0.0);
          });
          break;
        case Equilibrium::maxwellian:
          shape[node] = std::exp(-material.kinetic_energy(k) / material.thermal_energy());
          break;
        case Equilibrium::fermi_dirac:
          shape[node] = fermi_dirac(material, domain_.grid.dimension(),
                                    context.settings.chemical_potential, k);
          break;
      }
    }
    domain_.communicator.sum(shape);
    return shape;
  }

  /// M = w0/n0 at each x. Where n0 is noise, or all that is left of large values of both signs,
  /// the quotient means nothing, and the profile of the whole state stands in.
  void tabulate_local_profiles(const RelaxationContext& context) {
    local_profiles_ = Buffer(round_up(domain_.columns.size(), tile_width) * rows_);
    std::vector<double> densities(round_up(domain_.columns.size(), tile_width));
    const auto entry = [&](Index local, Index row) -> double& {
      return local_profiles_[(local / tile_width * rows_ + row) * tile_width + local % tile_width];
    };
    context.sweep.run(context.initial, nullptr, [&](Tile& tile, Index first_column, int) {
      std::copy_n(tile.values.data(), rows_ * tile_width,
                  local_profiles_.data() + table_offset(first_column));
    });
    double peak = 0;
    for (Index local = 0; local < domain_.columns.size(); ++local) {
      double density = 0;
      double magnitude = 0;
      for (Index row = 0; row < rows_; ++row) {
        density += quadrature_[row] * entry(local, row);
        magnitude += std::abs(entry(local, row));
      }
      densities[local] = is_usable_density(density, magnitude) ? density : 0;
      peak = std::max(peak, density);
    }
    const double rounding =
        domain_.precision == Precision::single ? 1e-30 : 0;  // floats end near there
    const double floor =
        std::max(least_density, std::max(context.initial_state.noise_floor(), rounding) *
                                    domain_.communicator.max(peak));
    for (Index local = 0; local < std::ssize(densities); ++local) {
      const double density = densities[local];
      for (Index row = 0; row < rows_; ++row) {
        entry(local, row) = density > floor ? entry(local, row) / density : profile_[row];
      }
    }
  }

  const Domain& domain_;
  Index rows_;
  std::vector<double> rates_;  ///< at this rank's columns
  std::vector<double> relaxed_shares_;
  std::vector<double> quadrature_;
  std::vector<double> profile_;
  Buffer local_profiles_;
};

std::unique_ptr<TileOperator> make_relaxation(const CollisionSettings& settings,
                                              const TermContext& context) {
  const auto towards = [&](const InitialState& state, const Field& field) {
    return std::make_unique<Relaxation>(RelaxationContext{
        settings, context.model.material, context.sweep, state, field, context.duration});
  };
  if (!settings.reference) return towards(*context.model.initial, context.initial);
  Field field = context.sweep.domain().make_field();
  settings.reference->fill(context.sweep, field);
  return towards(*settings.reference, field);
}

}  // namespace

CollisionSettings read_relaxation(const Deck& deck) {
  const Section table = deck.section("collisions");
  CollisionSettings settings{table.positive("tau")};
  settings.equilibrium = static_cast<Equilibrium>(
      table.choice("equilibrium", {"initial", "maxwellian", "fermi-dirac"}, "initial"));
  if (settings.equilibrium == Equilibrium::fermi_dirac) {
    settings.chemical_potential = table.number("chemical_potential");
  }
  settings.simpson = table.choice("quadrature", {"sum", "simpson"}, "sum") == 1;
  if (settings.equilibrium != Equilibrium::initial) require_temperature(deck, "these collisions");
  return settings;
}

EquationTerm relaxation_term(const CollisionSettings& settings) {
  return {
      .name = "collisions",
      .invariants = {.mass = !settings.simpson,
                     .energy = false,
                     .purity = false,
                     .bounded_square = false,
                     .physical = false},
      .stiffness = {.damping = 1 / settings.tau},
      .memory =
          [settings](const Placement& placement) {
            const bool is_local = settings.equilibrium == Equilibrium::initial &&
                                  !placement.model.initial->is_product();
            const auto cells = static_cast<double>(placement.model.grid.cells());
            return Memory{.tiles = 2, .doubles = is_local ? cells / placement.ranks : 0};
          },
      .build =
          [settings](const TermContext& context, Operators& operators) {
            operators.on_tiles.push_back(make_relaxation(settings, context));
          },
      .is_classical_bath = true,
      .reads_initial_state = settings.equilibrium == Equilibrium::initial && !settings.reference};
}

CollisionKind relaxation_kind() {
  return {"relaxation",
          {{"collisions.equilibrium", "what relaxation leads to"},
           {"collisions.chemical_potential", "of a Fermi-Dirac equilibrium"},
           {"collisions.quadrature", "the rule that gives relaxation its density"}},
          [](const Reading& reading, const Section& table) {
            const CollisionSettings settings = read_relaxation(reading.deck);
            for (const Axis& axis : reading.model.grid.k.axes()) {
              if (!settings.simpson || axis.cells % 2 == 0) continue;
              table.fail("quadrature",
                         "Simpson's rule needs an even number of cells on every k axis");
            }
            return relaxation_term(settings);
          }};
}

}  // namespace wigner

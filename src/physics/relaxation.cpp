// Q = (n·M − w)/τ, where the profile M integrates to one under the rule that gives n.

#include <algorithm>
#include <cmath>
#include <numeric>

#include "kernels/tiles.hpp"
#include "physics/collisions.hpp"
#include "physics/fermi_dirac.hpp"
#include "wigner/errors.hpp"

namespace wigner {
namespace {

using Equilibrium = CollisionSettings::Equilibrium;

class Relaxation final : public Collisions {
 public:
  explicit Relaxation(const CollisionContext& context)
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

  std::vector<double> equilibrium_shape(const CollisionContext& context) const {
    const Material& material = context.material;
    std::vector<double> shape(rows_);
    for (Index node = domain_.rows.begin; node < domain_.rows.end; ++node) {
      const Point k = domain_.grid.k.point(node);
      const double* row = context.initial.row(node);
      switch (context.settings.equilibrium) {
        case Equilibrium::initial:
          shape[node] = std::accumulate(row, row + context.initial.columns(), 0.0);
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
  void tabulate_local_profiles(const CollisionContext& context) {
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
    const double floor = std::max(
        least_density, context.initial_state.noise_floor() * domain_.communicator.max(peak));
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

}  // namespace

CollisionModel relaxation_model() {
  return {"relaxation",
          [](const CollisionSettings& settings) {
            return settings.equilibrium != Equilibrium::initial;
          },
          [](const CollisionSettings& settings, const Material&, const Grid&) {
            return Stiffness{1 / settings.tau, 0};
          },
          [](const CollisionContext& context) -> std::unique_ptr<Collisions> {
            const InitialState* reference = context.settings.reference.get();
            if (reference == nullptr) return std::make_unique<Relaxation>(context);
            Field field = context.sweep.domain().make_field();
            reference->fill(context.sweep, field);
            return std::make_unique<Relaxation>(CollisionContext{context.settings, context.material,
                                                                 context.sweep, *reference, field,
                                                                 context.duration});
          }};
}

}  // namespace wigner

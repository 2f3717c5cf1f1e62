// Diffusion in k damps the spectrum. The rest are banded matrices along one axis at a time, which
// carry each node's value elsewhere, and so conserve mass.

#include "physics/terms/bath_operators.hpp"

#include <algorithm>
#include <cmath>
#include <optional>

#include "physics/sweep/band_matrix.hpp"
#include "physics/sweep/row_sweep.hpp"

namespace wigner {
namespace {

/// γ ∂(u w) + D ∂²w along an axis u.
BandMatrix bath_generator(const Axis& axis, const Spike& spike, double friction, double diffusion) {
  const Taps slope = spike.slope();
  Taps spreading = spike.curvature();
  for (double& weight : spreading.weights) weight *= diffusion / (axis.spacing() * axis.spacing());
  return {axis, [&](Index node) {
            Taps taps = spreading;
            taps.add(friction * axis.node(node) / axis.spacing(), slope);
            return taps;
          }};
}

/// Its exact solution: u shrinks by e^(−γt), and is blurred.
BandMatrix bath_propagator(const Axis& axis, const Spike& spike, double friction, double diffusion,
                           double time) {
  const double blurring_time =
      friction == 0 ? time : -std::expm1(-2 * friction * time) / (2 * friction);
  const double deviation = std::sqrt(2 * diffusion * blurring_time) / axis.spacing();
  if (friction == 0) return BandMatrix::uniform(axis, spike.moved(0, deviation));
  return {axis, [&](Index node) {
            return spike.moved(std::expm1(-friction * time) * axis.node(node) / axis.spacing(),
                               deviation);
          }};
}

BandMatrix derivative_matrix(const Axis& axis, const Spike& spike, double scale) {
  Taps slope = spike.slope();
  for (double& weight : slope.weights) weight *= scale / axis.spacing();
  return BandMatrix::uniform(axis, slope);
}

/// It resolves more than the shift in use does.
Spike space_spike(const Model& model, int axis) {
  return Spike::on(model.grid.x[axis], model.transport.shift == ShiftKind::fourier ? 32 : 16);
}

class FrictionInK final : public Flow {
 public:
  FrictionInK(const TermContext& context, double rate)
      : rate_(rate), lines_(tile_lines(context.model.grid.k, context.sweep.layout().slots())) {
    for (const Axis& k : context.model.grid.k.axes()) {
      matrices_.push_back(context.duration > 0
                              ? bath_propagator(k, wave_spike(k), rate, 0, context.step)
                              : bath_generator(k, wave_spike(k), rate, 0));
    }
  }

  void add_rate(const double* w, Index /*first_column*/, double* rate) const override {
    for (std::size_t axis = 0; axis < lines_.size(); ++axis)
      lines_[axis].add(matrices_[axis], w, rate);
  }

  void advance(Tile& w, Index /*first_column*/) const override {
    for (std::size_t axis = 0; axis < lines_.size(); ++axis) {
      lines_[axis].apply(matrices_[axis], w.values.data(), w.values.data());
    }
  }

  Point carry(const Point& k, double time) const override {
    const double left = std::exp(-rate_ * time);
    return {left * k[0], left * k[1], left * k[2]};
  }

 private:
  double rate_;
  std::vector<TileLines> lines_;
  std::vector<BandMatrix> matrices_;
};

/// Friction and diffusion in x.
class BathInX final : public RowOperator {
 public:
  BathInX(const TermContext& context, const BathRates& rates)
      : rows_(context.sweep.domain()), lines_(tile_lines(context.model.grid.x, rows_.slots())) {
    const Model& model = context.model;
    for (int axis = 0; axis < model.grid.dimension(); ++axis) {
      const Axis& x = model.grid.x[axis];
      const Spike spike = space_spike(model, axis);
      if (context.duration == 0) {
        matrices_.push_back(bath_generator(x, spike, rates.friction_x, rates.diffusion_x));
        continue;
      }
      // The cross term acts after the drift, and this is what half a drift would have made of it.
      const double sheared =
          rates.diffusion_xk * context.step * model.material.units.hbar / model.material.mass[axis];
      matrices_.push_back(bath_propagator(
          x, spike, rates.friction_x, std::max(0.0, rates.diffusion_x + sheared), context.step));
    }
  }

  void add_rate(const Field& w, Field& rate) override {
    rows_.run(w, &rate, rate, [&](Tile& tile) {
      lines_[0].apply(matrices_[0], tile.values.data(), tile.spare.data());
      for (std::size_t axis = 1; axis < lines_.size(); ++axis) {
        lines_[axis].add(matrices_[axis], tile.values.data(), tile.spare.data());
      }
      tile.take_spare();
    });
  }

  void advance(Field& w) override {
    rows_.run(w, nullptr, w, [&](Tile& tile) {
      for (std::size_t axis = 0; axis < lines_.size(); ++axis) {
        lines_[axis].apply(matrices_[axis], tile.values.data(), tile.values.data());
      }
    });
  }

 private:
  RowSweep rows_;
  std::vector<TileLines> lines_;
  std::vector<BandMatrix> matrices_;
};

/// C = 2 D_xk ∇x·∇k, where no blur can stand for it. It couples all of phase space, so each axis
/// takes a sweep of either kind.
class CrossDiffusion final : public RowOperator {
 public:
  CrossDiffusion(const TermContext& context, const BathRates& rates)
      : columns_(context.sweep),
        rows_(columns_.domain()),
        k_lines_(tile_lines(context.model.grid.k, columns_.layout().slots())),
        x_lines_(tile_lines(context.model.grid.x, rows_.slots())),
        slope_(columns_.domain().make_field()) {
    double scale = 2 * rates.diffusion_xk;
    if (context.duration > 0) {
      // As of the middle of the step: by now x has shrunk further, and k not yet at all.
      scale *= context.step * std::exp((rates.friction_k - rates.friction_x) * context.step / 2);
      middle_ = columns_.domain().make_field();
    }
    const Grid& grid = context.model.grid;
    for (int axis = 0; axis < grid.dimension(); ++axis) {
      along_k_.push_back(derivative_matrix(grid.k[axis], wave_spike(grid.k[axis]), 1));
      along_x_.push_back(derivative_matrix(grid.x[axis], space_spike(context.model, axis), scale));
      if (middle_)
        half_along_x_.push_back(
            derivative_matrix(grid.x[axis], space_spike(context.model, axis), scale / 2));
    }
  }

  void add_rate(const Field& w, Field& rate) override { add(along_x_, w, rate, rate); }

  /// The midpoint rule. What it amplifies, the diffusion in x and k damps by more, at any step.
  void advance(Field& w) override {
    add(half_along_x_, w, w, middle_.value());
    add(along_x_, middle_.value(), w, w);
  }

 private:
  /// target = base + C source
  void add(const std::vector<BandMatrix>& along_x, const Field& source, const Field& base,
           Field& target) {
    for (std::size_t axis = 0; axis < along_x.size(); ++axis) {
      columns_.run(source, &slope_, [&](Tile& tile, Index /*first_column*/, int /*thread*/) {
        k_lines_[axis].apply(along_k_[axis], tile.values.data(), tile.values.data());
      });
      rows_.run(slope_, axis == 0 ? &base : &target, target, [&](Tile& tile) {
        x_lines_[axis].apply(along_x[axis], tile.values.data(), tile.values.data());
      });
    }
  }

  TileSweep& columns_;
  RowSweep rows_;
  std::vector<TileLines> k_lines_;
  std::vector<TileLines> x_lines_;
  std::vector<BandMatrix> along_k_;
  std::vector<BandMatrix> along_x_;
  std::vector<BandMatrix> half_along_x_;
  Field slope_;
  std::optional<Field> middle_;
};

/// By how much a blur may change the longest coherence, and with it any error that lies there.
/// Sharp edges and open faces put much there, and floats have little room for more rounding.
/// Checkpoints hold blurred fields, so these limits are part of their format.
double largest_gain(const Model& model, Precision precision) {
  bool is_rough = std::ranges::any_of(model.potentials, &Potential::is_band_limited);
  for (const Axis& x : model.grid.x.axes()) is_rough = is_rough || !x.periodic;
  return is_rough ? 1.5 : precision == Precision::single ? 10 : 100;
}

/// Free flight turns a spread in k into a covariance of x and k. So w, blurred in k by the variance
/// 2 D_xk m/ħ, obeys the same equation without the cross term, if D_k gains γ_k times that
/// variance. These are the variances, where that is exact and safe.
std::optional<Point> blur_for_cross_term(const BathRates& rates, const TermContext& context,
                                         const Operators& others) {
  const Model& model = context.model;
  if (rates.diffusion_xk == 0 || model.any_term(&EquationTerm::bends_flight) ||
      !others.on_tiles.empty() || !others.flows.empty())
    return std::nullopt;
  Point variances{};
  double exponent = 0;
  for (int axis = 0; axis < model.grid.dimension(); ++axis) {
    variances[axis] =
        2 * rates.diffusion_xk * model.material.mass[axis] / model.material.units.hbar;
    if (rates.diffusion_k + rates.friction_k * variances[axis] < 0) return std::nullopt;
    exponent += std::abs(variances[axis]) * std::pow(model.grid.k[axis].max_frequency(), 2) / 2;
  }
  if (exponent > std::log(largest_gain(model, context.sweep.domain().precision)))
    return std::nullopt;
  return variances;
}

}  // namespace

void build_bath(BathRates rates, const TermContext& context, Operators& operators) {
  Point diffusion{rates.diffusion_k, rates.diffusion_k, rates.diffusion_k};
  if (const auto variances = blur_for_cross_term(rates, context, operators)) {
    operators.blur.emplace(context.sweep, *variances);
    for (int axis = 0; axis < max_dimension; ++axis)
      diffusion[axis] += rates.friction_k * (*variances)[axis];
    rates.diffusion_xk = 0;
  }
  if (diffusion != Point{}) {
    operators.dampings.emplace_back([diffusion](const Point& eta) {
      double rate = 0;
      for (int axis = 0; axis < max_dimension; ++axis)
        rate += diffusion[axis] * eta[axis] * eta[axis];
      return rate;
    });
  }
  if (rates.friction_k > 0)
    operators.flows.push_back(std::make_unique<FrictionInK>(context, rates.friction_k));
  if (rates.couples_x()) operators.on_rows.push_back(std::make_unique<BathInX>(context, rates));
  if (rates.diffusion_xk != 0)
    operators.on_rows.push_back(std::make_unique<CrossDiffusion>(context, rates));
  operators.contraction += rates.friction_x;
}

Memory bath_memory(const BathRates& rates, const Model& model) {
  Memory memory{.tiles = rates.friction_k > 0 ? 2.0 : 0.0};
  const double bands = 40.0 / static_cast<double>(model.grid.x.stride(0));
  // A copy of w for rates taken in place, or the middle of a splitting's step.
  if (rates.couples_x()) memory += {.fields = 1, .profiles = 3 * tile_width + bands};
  // The slope along k, or w without its blur.
  if (rates.diffusion_xk != 0) memory += {.fields = 1, .profiles = 2 * tile_width + 2 * bands};
  return memory;
}

}  // namespace wigner

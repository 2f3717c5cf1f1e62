#include "accuracy/first_estimate.hpp"

#include <algorithm>
#include <cmath>
#include <random>

#include "accuracy/error_budget.hpp"
#include "accuracy/interior.hpp"
#include "accuracy/roughness.hpp"
#include "accuracy/trajectories.hpp"

namespace wigner {
namespace {

/// Further out, the w of a bound state stands for no particle that could fly off.
constexpr double core_share = 0.1;

/// The ends of x and of k that go together.
constexpr std::array<std::array<Side, 2>, 2> end_pairs{
    {{Side::x_min, Side::x_max}, {Side::k_min, Side::k_max}}};

/// On the ellipsoid within the reaches.
std::vector<Particle> rim_of(const PerSide<double>& core, int dimension) {
  std::mt19937 random(1);
  std::vector<Particle> particles(16 * dimension);
  for (std::size_t i = 0; i < particles.size(); ++i) {
    const int plane = static_cast<int>(i) % dimension;
    const double turn = 2 * pi * static_cast<double>(i) / static_cast<double>(particles.size());
    for (int axis = 0; axis < dimension; ++axis) {
      const double angle =
          axis == plane ? turn : 2 * pi * static_cast<double>(random()) / std::mt19937::max();
      const auto place = [&](const std::array<Side, 2>& ends, double cosine) {
        return std::lerp(-core[{axis, ends[0]}], core[{axis, ends[1]}],
                         (1 + (axis == plane ? 1 : 0.4) * cosine) / 2);
      };
      particles[i].x[axis] = place(end_pairs[0], std::cos(angle));
      particles[i].k[axis] = place(end_pairs[1], std::sin(angle));
    }
  }
  return particles;
}

/// The furthest reaches in x from which particles have come back by the width of the core.
class Turns {
 public:
  Turns(const PerSide<double>& core, int dimension) : core_(core), dimension_(dimension) {}

  void note(const std::vector<Particle>& particles) {
    furthest_.resize(particles.size(), core_);
    for (std::size_t i = 0; i < particles.size(); ++i) {
      for (int axis = 0; axis < dimension_; ++axis) {
        const double width = core_[{axis, Side::x_min}] + core_[{axis, Side::x_max}];
        for (const Side side : end_pairs[0]) {
          const double reach = (side == Side::x_min ? -1 : 1) * particles[i].x[axis];
          double& furthest = furthest_[i][{axis, side}];
          furthest = std::max(furthest, reach);
          double& turn = reaches_[{axis, side}];
          if (reach < furthest - width) turn = std::max(turn, furthest + width);
        }
      }
    }
  }

  const PerSide<double>& reaches() const { return reaches_; }

 private:
  PerSide<double> core_;
  int dimension_;
  std::vector<PerSide<double>> furthest_;  ///< of each particle
  PerSide<double> reaches_ = core_;
};

/// Widens the plan to where the core goes, with the margin that the tails have round it.
Turns follow_core(const Request& request, const PerSide<double>& core, Plan& plan) {
  const int dimension = request.dimension();
  const PerSide<double> start = plan.reach;
  const auto width = [](const PerSide<double>& reach, int axis, int pair) {
    return reach[{axis, end_pairs[pair][0]}] + reach[{axis, end_pairs[pair][1]}];
  };
  Stride stride{};
  for (int axis = 0; axis < dimension; ++axis) {
    stride.x[axis] = std::min(width(core, axis, 0), pi / start[{axis, Side::detail}] * 2) / 4;
    stride.k[axis] = width(core, axis, 1) / 8;
  }
  Turns turns(core, dimension);
  const auto widen = [&](const std::vector<Particle>& particles) {
    turns.note(particles);
    for (int axis = 0; axis < dimension; ++axis) {
      for (const int pair : {0, 1}) {
        const auto value = [&](const Particle& p) { return (pair == 0 ? p.x : p.k)[axis]; };
        const auto [low, high] = std::ranges::minmax(particles, {}, value);
        const double growth = std::max(1.0, (value(high) - value(low)) / width(core, axis, pair));
        for (const int end : {0, 1}) {
          const AxisSide at{axis, end_pairs[pair][end]};
          const double margin = (start[at] - core[at]) * std::sqrt(growth);
          plan.reach[at] =
              std::max(plan.reach[at], (end == 0 ? -value(low) : value(high)) + margin);
        }
        const AxisSide spectrum{axis, pair == 0 ? Side::coherence : Side::detail};
        const bool is_confined = pair == 0 && !request.is_free({axis, Side::x_min});
        if (!is_confined)
          plan.reach[spectrum] = std::max(plan.reach[spectrum], start[spectrum] * growth);
      }
    }
    return true;
  };
  const Index steps = follow_particles(request.physics(), rim_of(core, dimension),
                                       {0, request.end()}, stride, plan.least_steps, widen);
  plan.steps = steps / 6;
  return turns;
}

/// Whether edges or kinks lie in the plan's domain, so that the slope of V is not the force.
bool is_rough(const Request& request, const Plan& plan) {
  const Problem& physics = request.physics();
  std::vector<Axis> axes(request.dimension());
  for (int axis = 0; axis < request.dimension(); ++axis) {
    axes[axis] = physics.grid.x[axis];
    axes[axis].min = -plan.reach[{axis, Side::x_min}];
    axes[axis].max = plan.reach[{axis, Side::x_max}];
  }
  for (int axis = 0; axis < request.dimension(); ++axis) {
    const Kink kink = worst_kink(physics, Mesh(axes), axis, request.end());
    if (Rounding(physics, axis).error() > 0 ||
        kink.error(pi / plan.reach[{axis, Side::detail}]) > request.tolerance() / 10)
      return true;
  }
  return false;
}

}  // namespace

Plan first_estimate(const Request& request, const PerSide<Tail>& initial, double share,
                    Index least_steps) {
  const Problem& physics = request.physics();
  Plan plan{.least_steps = least_steps, .scheme = "strang"};
  PerSide<double> core;
  for (const AxisSide at : sides_of(request.dimension())) {
    const Tail& tail = initial[at];
    const auto within = [&](double level) {
      const double reach =
          std::min(tail.reach(level), tail.edge() + (request.is_free(at) ? 4 * tail.span() : 0));
      return is_spectrum(at.side) ? std::max(reach, tail.reaches()[1]) : reach;
    };
    core[at] = within(core_share);
    plan.reach[at] = within(share);
  }
  const Turns turns = follow_core(request, core, plan);
  for (int axis = 0; axis < request.dimension(); ++axis) {
    if (request.has_layers(axis)) place_layers(request, initial, turns.reaches(), axis, plan);
    if (physics.potentials.empty()) continue;
    // A wave is turned back where no particle is, and would alias without touching an edge.
    double& low = plan.reach[{axis, Side::k_min}];
    double& high = plan.reach[{axis, Side::k_max}];
    const double for_edges =
        Rounding(physics, axis).half_range_for(ErrorBudget::rounding_per_side * share);
    low = high = std::max({low, high, for_edges});
    double& detail = plan.reach[{axis, Side::detail}];
    detail = std::max(detail, Rounding(physics, axis).bandwidth() * high);
  }
  if (std::ranges::all_of(physics.terms, &EquationTerm::suits_gradient_correction) &&
      !is_rough(request, plan))
    plan.scheme = "split4";
  return plan;
}

}  // namespace wigner

#include "device/stationary/newton.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <optional>

#include "wigner/errors.hpp"

namespace wigner {
namespace {

double largest_magnitude(const std::vector<double>& values) {
  return std::abs(std::ranges::max(values, {}, [](double value) { return std::abs(value); }));
}

double dot(const std::vector<double>& one, const std::vector<double>& other) {
  return std::transform_reduce(one.begin(), one.end(), other.begin(), 0.0);
}

/// A state on its way to the solution.
class Iterate {
 public:
  Iterate(const StationaryProblem& problem, std::vector<double> potential, const SolveWatch& watch)
      : problem_(problem),
        watch_(watch),
        slope_(problem),
        collocation_(slope_, 0),
        ends_(problem.rows() * (problem.pairs() + 1)),
        defects_(ends_.size()),
        state_{Matrix(problem.rows(), problem.x.nodes()), std::move(potential)} {
    measure();
    inflow_ = state_.residual;
    watch_.report(state_);
  }

  StationaryState& state() { return state_; }

  /// Solves for w with the potential held: to this precision, or with none just roughly.
  void fill(std::optional<double> precision) {
    LinearResponse<double> response(slope_, nullptr, 0, 0, watch_.poll);
    // The flux is unknown at first, and may be far below the inflow.
    double goal = std::max(precision.value_or(0), 1e-4) * inflow_;
    for (int round = 0; round < 4 && state_.residual > goal; ++round) {
      const auto change = response.solve({defects_}, 0, goal / 2);
      std::ranges::transform(ends_, change.ends, ends_.begin(), std::plus());
      measure();
      if (!precision || change.residual > goal) break;
      ++state_.iterations;
      watch_.report(state_);
      goal = wanted(*precision);
    }
    state_.converged = state_.residual <= std::max(1e-3 * std::abs(state_.flux), 1e-9 * inflow_);
  }

  /// Newton's method, which gives up if its steps do not shrink.
  bool converge(const TerminalSource& source, double precision) {
    double least_move = HUGE_VAL;
    for (int setbacks = 0, count = 0; setbacks < 3 && count < 25; ++count) {
      take(aim(source, 0, precision));
      if (is_solved(precision)) return true;
      if (state_.last_move > std::max(0.9 * least_move, settled(precision))) ++setbacks;
      least_move = std::min(least_move, state_.last_move);
    }
    return false;
  }

  /// Implicit Euler steps, as long as they can be while they follow the motion. One that outlasts
  /// a growth e^(λt) runs backwards, since it gives 1/(1 − λΔt). Such steps would swing for ever
  /// about the place of a solution that has just vanished, or end on an unstable one.
  bool settle(const TerminalSource& source, double precision) {
    constexpr double first_step = 20;     // fs: a third of a contact's plasma period
    constexpr double longest_step = 1e4;  // past which the step is Newton's
    double duration = first_step;
    std::vector<double> before(state_.potential.size());
    double speed_before = HUGE_VAL;
    for (int count = 0; count < 100; ++count) {
      const auto change = aim(source, duration < longest_step ? 1 / duration : 0, precision);
      const std::vector<double>& move = change.potential;
      const double size = largest_magnitude(move);
      const double speed = size / duration;
      const bool turns_back =
          size > 3 * settled(precision) && dot(move, before) < -0.3 * dot(before, before);
      if (duration > 4 * first_step &&
          (turns_back || speed > 4 * speed_before || size > move_limit() / 2)) {
        duration /= 4;
        continue;
      }
      take(change);
      if (duration >= longest_step && is_solved(precision)) return true;
      const double factor = size > move_limit() / 4 || speed > 2 * speed_before ? 0.5
                            : speed > 1.25 * speed_before                       ? 1
                            : speed > 0.25 * speed_before                       ? 2
                                                                                : 4;
      duration = std::clamp(factor * duration, first_step / 4, longest_step);
      before = move;
      speed_before = speed;
    }
    return false;
  }

  /// Of a solution.
  void find_tangent() {
    std::vector<double> drop(state_.potential.size());
    problem_.capacitor.add_drop<double>(-1, drop);
    response_.value().set_background(state_.w);
    state_.tangent = response_.value().solve({.potential = drop}, 1e-2).potential;
  }

 private:
  using Change = LinearResponse<double>::Change;

  double wanted(double precision) const {
    return std::max(precision * std::max(std::abs(state_.flux), 1e-7 * inflow_), 1e-13 * inflow_);
  }
  double move_limit() const { return std::max(problem_.gas.thermal_energy(), 0.03); }
  /// The move after which Newton's next one would be negligible.
  double settled(double precision) const {
    return std::sqrt(std::max(precision, 1e-8)) * 0.1 * problem_.gas.thermal_energy();
  }
  bool is_solved(double precision) const {
    return state_.last_move <= settled(precision) && state_.residual <= wanted(precision);
  }

  void measure() {
    slope_.set_potential(state_.potential);
    collocation_.evaluate(ends_, {}, defects_, state_.w.values());
    double* inflow = &defects_[problem_.pairs() * problem_.rows()];
    for (const KineticChannel& channel : problem_.channels) {
      for (std::size_t i = 0; i < channel.inflow.size(); ++i) {
        *inflow++ -= slope_.velocities()[i] * channel.inflow[i];
      }
    }
    state_.residual = problem_.k_weight() * norm_of(defects_);
    state_.flux = collocation_.wire_flux(ends_);
    if (!std::isfinite(state_.residual)) {
      throw RunError("the stationary solution is not finite on this grid");
    }
  }

  Change aim(const TerminalSource& source, double shift, double precision) {
    const Capacitor& capacitor = problem_.capacitor;
    std::vector<double> missing = capacitor.potential_of(collocation_.density(ends_), 1);
    capacitor.add_drop<double>(source.potential + source.resistance * state_.flux, missing);
    std::ranges::transform(missing, state_.potential, missing.begin(), std::minus());

    // Factors stay good while the potential moves by a few meV.
    if (!response_ || shift != shift_ || moved_ > 0.01) {
      response_.emplace(slope_, &state_.w, shift_ = shift, source.resistance, watch_.poll);
      moved_ = 0;
    } else {
      response_->set_background(state_.w);
    }
    return response_->solve({defects_, missing}, 0.02, wanted(precision) / 3);
  }

  void take(const Change& change) {
    state_.last_move = largest_magnitude(change.potential);
    const double share = std::min(1.0, move_limit() / state_.last_move);
    moved_ += share * state_.last_move;
    for (std::size_t i = 0; i < ends_.size(); ++i) ends_[i] += share * change.ends[i];
    for (std::size_t i = 0; i < change.potential.size(); ++i) {
      state_.potential[i] += share * change.potential[i];
    }
    measure();
    ++state_.iterations;
    watch_.report(state_);
  }

  const StationaryProblem& problem_;
  const SolveWatch& watch_;
  Slope slope_;
  Collocation<double> collocation_;
  std::vector<double> ends_;
  std::vector<double> defects_;
  StationaryState state_;
  double inflow_ = 0;  ///< the residual of an empty device
  std::optional<LinearResponse<double>> response_;
  double shift_ = 0;
  double moved_ = 0;  ///< since the response was factored
};

}  // namespace

StationaryState solve_frozen(const StationaryProblem& problem, std::vector<double> potential,
                             double precision, const SolveWatch& watch) {
  Iterate iterate(problem, std::move(potential), watch);
  iterate.fill(precision);
  return std::move(iterate.state());
}

StationaryState solve_coupled(const StationaryProblem& problem, const TerminalSource& source,
                              std::vector<double> guess, Approach search, double precision,
                              const SolveWatch& watch) {
  Iterate iterate(problem, std::move(guess), watch);
  iterate.fill({});
  iterate.state().converged = search == Approach::in_time ? iterate.settle(source, precision)
                                                          : iterate.converge(source, precision);
  if (iterate.state().converged && search != Approach::near) iterate.find_tangent();
  return std::move(iterate.state());
}

}  // namespace wigner

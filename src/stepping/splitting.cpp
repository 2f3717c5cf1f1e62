// Splittings into exact kicks K (potential and collisions) and exact drifts T:
//   strang   K(Δt/2) T(Δt) K(Δt/2)
//   split4   K(Δt/6) T(Δt/2) K'(2Δt/3) T(Δt/2) K(Δt/6),   K' with V − Δt²|∇V|²/(48m)   (Chin's 4A)
// The kick that closes a step is put off and merged with the one that opens the next.

#include <optional>
#include <stdexcept>
#include <utility>

#include "physics/potentials/potentials.hpp"
#include "physics/sweep/potential_difference.hpp"
#include "stepping/schemes.hpp"

namespace wigner {
namespace {

class Splitting final : public Stepper {
 public:
  Splitting(const StepperParts& parts, Field initial)
      : parts_(parts), dt_(parts.problem.step), w_(std::move(initial)) {
    const Problem& problem = parts.problem;
    if (problem.looks_at_w_on_the_way) second_ = parts.sweep.domain().make_field();
    if (problem.method.scheme == Scheme::strang) return;
    Point weights = problem.material.mass;
    for (double& weight : weights) weight = dt_ * dt_ / (48 * weight);
    const Potentials corrected{gradient_corrected(problem.potentials, problem.grid.x, weights)};
    middle_ = make_interaction(parts.sweep, corrected, problem.material.units.hbar, parts.operators,
                               2 * dt_ / 3);
  }

  void advance(Index n) override {
    if (opened_ == nullptr) open(n, &w_);
    if (middle_) {
      drift(*opened_, dt_ / 2);
      middle_->kick(w_, {parts_.problem.time_at(n) + dt_ / 2, Kick::opening}, &w_, nullptr);
      drift(w_, dt_ / 2);
    } else {
      drift(*opened_, dt_);
      parts_.interaction.follow_drift(w_);
    }
    forget();
  }

  const Field& solution(Index n) override {
    if (n == 0) return unclosed();
    if (closed_ != nullptr) return *closed_;
    if (may_overwrite_) moments(n);
    if (!may_overwrite_ && !second_) second_ = parts_.sweep.domain().make_field();
    Field* target = may_overwrite_ ? &w_ : &second_.value();
    parts_.interaction.kick(unclosed(), {parts_.problem.time_at(n), Kick::closing}, target,
                            nullptr);
    if (opened_ == target) opened_ = nullptr;
    closed_ = target;
    return *closed_;
  }

  const Field& glimpse() const override { return w_; }

  const Moments& moments(Index n) override {
    // With nowhere to keep the opening kick, it is taken again when the step is.
    Field* target = may_overwrite_ ? &w_ : second_ ? &*second_ : nullptr;
    if (!has_moments_) open(n, n != parts_.problem.steps ? target : nullptr);
    return parts_.moments;
  }

  void let_go() override { may_overwrite_ = true; }

  std::vector<Field*> state() override {
    Field* state = &unclosed();
    forget();
    return {state};
  }

 private:
  Field& unclosed() {
    if (opened_ == &w_ || closed_ == &w_) throw std::logic_error("this state has been let go");
    return w_;
  }

  /// Takes the moments on the way, and with no target nothing else.
  void open(Index n, Field* target) {
    const Kick kick{parts_.problem.time_at(n), n == 0 ? Kick::opening : Kick::both};
    parts_.interaction.kick(unclosed(), kick, target, &parts_.moments);
    if (closed_ == target) closed_ = nullptr;
    opened_ = target;
    has_moments_ = true;
  }

  void forget() {
    opened_ = closed_ = nullptr;
    has_moments_ = may_overwrite_ = false;
  }

  void drift(const Field& from, double duration) {
    parts_.transport.combine(w_, {{1, &from, duration}});
  }

  StepperParts parts_;
  double dt_;
  std::unique_ptr<Interaction> middle_;
  Field w_;                      ///< between steps, w but for the closing kick
  std::optional<Field> second_;  ///< only for a caller who looks at w and then goes on
  Field* closed_ = nullptr;      ///< whichever of them holds w itself
  Field* opened_ = nullptr;      ///< or is ready for the next drift
  bool has_moments_ = false;
  bool may_overwrite_ = false;
};

std::unique_ptr<Stepper> make_splitting(const StepperParts& parts, Field initial) {
  return std::make_unique<Splitting>(parts, std::move(initial));
}

void check_split4(const Section& table, const Problem& problem) {
  for (const EquationTerm& term : problem.terms) {
    if (term.suits_gradient_correction) continue;
    table.fail("scheme", "split4 cannot keep its fourth order with " + term.name +
                             ", since its middle kick corrects for a given potential and a "
                             "parabolic band only; use \"strang\" or \"adams\"");
  }
}

Memory strang_memory(const Problem& problem, const Block& /*block*/) {
  return {.fields = problem.looks_at_w_on_the_way ? 2.0 : 1.0};
}

/// The middle kick has a δV of its own.
Memory split4_memory(const Problem& problem, const Block& block) {
  return difference_memory(problem.potentials, problem.grid, block) +=
         strang_memory(problem, block);
}

}  // namespace

SchemeKind strang_kind() {
  return {.name = "strang",
          .kick_divisor = 2,
          .order = [](const Method&) { return 2; },
          .lags = [](const Method&) { return Lags{{1}}; },
          .memory = strang_memory,
          .make = make_splitting};
}

SchemeKind split4_kind() {
  return {.name = "split4",
          .check = check_split4,
          .kick_divisor = 6,
          .order = [](const Method&) { return 4; },
          .lags =
              [](const Method&) {
                return Lags{{0.5}, {0.5}};
              },
          .memory = split4_memory,
          .make = make_splitting};
}

}  // namespace wigner

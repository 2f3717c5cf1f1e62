// Splittings into exact kicks K (potential and collisions) and exact drifts T:
//   strang   K(Δt/2) T(Δt) K(Δt/2)
//   split4   K(Δt/6) T(Δt/2) K'(2Δt/3) T(Δt/2) K(Δt/6),   K' with V − Δt²|∇V|²/(48m)   (Chin's 4A)
// The kick that closes a step is put off and merged with the one that opens the next.

#include <optional>
#include <utility>

#include "physics/potentials/potentials.hpp"
#include "stepping/schemes.hpp"

namespace wigner {
namespace {

class Splitting final : public Stepper {
 public:
  Splitting(const StepperParts& parts, Field initial)
      : parts_(parts),
        dt_(parts.problem.step),
        outer_kick_(parts.problem.kick_duration()),
        unclosed_(std::move(initial)),
        kicked_(parts.sweep.domain().make_field()) {
    const Problem& problem = parts.problem;
    if (problem.method.scheme == Scheme::strang) return;
    Point weights = problem.material.mass;
    for (double& weight : weights) weight = dt_ * dt_ / (48 * weight);
    const Potentials corrected{gradient_corrected(problem.potentials, problem.grid.x, weights)};
    middle_.emplace(parts.sweep, corrected, problem.material.units.hbar, parts.operators,
                    2 * dt_ / 3);
  }

  void advance(Index n) override {
    open(n);
    if (middle_) {
      drift(kicked_, dt_ / 2, kicked_);
      middle_->kick(kicked_, {parts_.problem.time_at(n) + dt_ / 2, 2 * dt_ / 3, Kick::opening},
                    &kicked_);
      drift(kicked_, dt_ / 2, unclosed_);
    } else {
      drift(kicked_, dt_, unclosed_);
      parts_.interaction.follow_drift(unclosed_);
    }
    forget();
  }

  const Field& solution(Index n) override {
    if (n == 0) return unclosed_;
    if (std::exchange(kicked_is_, Kicked::closed) != Kicked::closed)
      parts_.interaction.kick(unclosed_, outer_kick(n, Kick::closing), &kicked_);
    return kicked_;
  }

  const Field& glimpse() const override { return unclosed_; }

  const Moments& moments(Index n) override {
    if (!has_moments_) open(n, n != parts_.problem.steps);
    return parts_.moments;
  }

  std::vector<Field*> state() override {
    forget();
    return {&unclosed_};
  }

 private:
  enum class Kicked { stale, closed, opened };

  Kick outer_kick(Index n, Kick::Role role) const {
    return {parts_.problem.time_at(n), outer_kick_, role};
  }

  /// Takes the moments on the way. After the last step only they are wanted.
  void open(Index n, bool keeps_field = true) {
    if (kicked_is_ == Kicked::opened) return;
    parts_.interaction.kick(unclosed_, outer_kick(n, n == 0 ? Kick::opening : Kick::both),
                            keeps_field ? &kicked_ : nullptr, &parts_.moments);
    if (keeps_field) kicked_is_ = Kicked::opened;
    has_moments_ = true;
  }

  void forget() {
    kicked_is_ = Kicked::stale;
    has_moments_ = false;
  }

  void drift(const Field& from, double duration, Field& to) {
    parts_.transport.combine(to, {{1, &from, duration}});
  }

  StepperParts parts_;
  double dt_;
  double outer_kick_;
  std::optional<Interaction> middle_;
  Field unclosed_;  ///< w, but for the closing kick
  Field kicked_;
  Kicked kicked_is_ = Kicked::stale;  ///< w itself, or ready for the next drift
  bool has_moments_ = false;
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

/// The middle kick has a δV of its own.
Memory split4_memory(const Problem& problem, const Block& block) {
  return difference_memory(problem.potentials, problem.grid, block) += {.fields = 2};
}

}  // namespace

SchemeKind strang_kind() {
  return {.name = "strang",
          .kick_divisor = 2,
          .order = [](const Method&) { return 2; },
          .lags = [](const Method&) { return Lags{{1}}; },
          .memory = [](const Problem&, const Block&) { return Memory{.fields = 2}; },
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

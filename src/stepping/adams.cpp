// Adams formulas along the characteristics. With T(τ) the free flight over τ,
//   w[n+1] = T(Δt) w[n] + Δt Σ_j β_j T((j+1)Δt) G[n−j].

#include <algorithm>
#include <utility>

#include "stepping/adams_weights.hpp"
#include "stepping/startup.hpp"
#include "stepping/stepper.hpp"

namespace wigner {
namespace {

class Adams final : public Stepper {
 public:
  Adams(const StepperParts& parts, Field initial)
      : parts_(parts),
        order_(parts.problem.method.order),
        dt_(parts.problem.step),
        w_(std::move(initial)) {
    for (int j = 0; j < order_; ++j) rates_.push_back(parts.sweep.domain().make_field());
  }

  void advance(Index n) override {
    evaluate_rate(n);
    if (n + 1 < order_) {
      // The oldest place in the history is still free.
      take_startup_step(parts_, parts_.problem.time_at(n), w_, rates_.front(), rates_.back());
    } else if (parts_.problem.method.scheme == Scheme::adams) {
      extrapolate(w_);
    } else {
      predict_and_correct(n);
    }
    std::rotate(rates_.begin(), rates_.end() - 1, rates_.end());
    rate_is_current_ = false;
  }

  const Field& solution(Index /*n*/) override { return w_; }

  const Field& glimpse() const override { return w_; }

  const Moments& moments(Index n) override {
    if (n != parts_.problem.steps) {
      evaluate_rate(n);
    } else if (std::exchange(measured_step_, n) != n) {
      parts_.interaction.measure(w_, parts_.problem.time_at(n), parts_.moments);
    }
    return parts_.moments;
  }

  std::vector<Field*> state() override {
    rate_is_current_ = false;
    measured_step_ = -1;
    std::vector<Field*> fields{&w_};
    for (int j = 1; j < order_; ++j) fields.push_back(&rates_[j]);
    return fields;
  }

 private:
  void evaluate_rate(Index n) {
    if (rate_is_current_) return;
    parts_.interaction.rate(w_, parts_.problem.time_at(n), rates_.front(), &parts_.moments);
    rate_is_current_ = true;
  }

  /// The explicit formula, Algorithm 3.1 of the paper.
  void extrapolate(Field& next) {
    const AdamsWeights& beta = adams_bashforth[order_ - 1];
    std::vector<Term> terms{{1, &w_, dt_}};
    for (int j = 0; j < order_; ++j) terms.push_back({beta[j] * dt_, &rates_[j], (j + 1) * dt_});
    parts_.transport.combine(next, terms);
  }

  /// The implicit formula, Algorithm 3.2, with G[n+1] taken from the explicit one's prediction.
  void predict_and_correct(Index n) {
    Field& predicted = rates_.back();  // the oldest rate serves the prediction alone
    extrapolate(predicted);
    parts_.interaction.rate(predicted, parts_.problem.time_at(n + 1), predicted, nullptr);

    const AdamsWeights& beta = adams_moulton[order_ - 1];
    std::vector<Term> terms{{1, &w_, dt_}};
    for (int j = 1; j < order_; ++j) terms.push_back({beta[j] * dt_, &rates_[j - 1], j * dt_});
    terms.push_back({beta[0] * dt_, &predicted, 0});
    parts_.transport.combine(w_, terms);
  }

  StepperParts parts_;
  int order_;
  double dt_;
  Field w_;
  std::vector<Field> rates_;  ///< G[n − j]
  bool rate_is_current_ = false;
  Index measured_step_ = -1;  ///< the last step needs moments, but no rate
};

}  // namespace

std::unique_ptr<Stepper> make_adams(const StepperParts& parts, Field initial) {
  return std::make_unique<Adams>(parts, std::move(initial));
}

}  // namespace wigner

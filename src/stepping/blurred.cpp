// Any scheme, on fields that hold w under the operators' blur.

#include <optional>
#include <utility>

#include "stepping/stepper.hpp"

namespace wigner {
namespace {

class Blurred final : public Stepper {
 public:
  Blurred(const StepperParts& parts, std::unique_ptr<Stepper> scheme)
      : blur_(parts.operators.blur.value()),
        scheme_(std::move(scheme)),
        w_(parts.sweep.domain().make_field()) {
    Field& initial = *scheme_->state().front();
    blur_.apply(initial, initial);
    parts.moments.see_through(blur_, parts.sweep);
  }

  void advance(Index n) override { scheme_->advance(n); }

  const Field& solution(Index n) override {
    if (std::exchange(solved_step_, n) != n) blur_.undo(scheme_->solution(n), w_);
    return w_;
  }

  const Field& glimpse() const override {
    solved_step_.reset();
    blur_.undo(scheme_->glimpse(), w_);
    return w_;
  }

  void let_go() override { scheme_->let_go(); }

  const Moments& moments(Index n) override { return scheme_->moments(n); }

  std::vector<Field*> state() override {
    solved_step_.reset();
    return scheme_->state();
  }

 private:
  const Blur& blur_;
  std::unique_ptr<Stepper> scheme_;
  mutable Field w_;
  mutable std::optional<Index> solved_step_;  ///< whose solution w_ holds
};

}  // namespace

std::unique_ptr<Stepper> make_blurred(const StepperParts& parts, std::unique_ptr<Stepper> scheme) {
  return std::make_unique<Blurred>(parts, std::move(scheme));
}

}  // namespace wigner

#include "stepping/solver.hpp"

#include <utility>

#include "stepping/stability.hpp"

namespace wigner {

Solver::Solver(Problem problem, const Communicator& communicator, PhaseClock& clock)
    : problem_(std::move(problem)),
      domain_(problem_.grid, communicator, clock, problem_.layout),
      sweep_(domain_, problem_.method.planning),
      moments_(sweep_, problem_.material, problem_.transport.velocity),
      layers_(domain_, problem_.absorber, problem_.step) {
  const Method& method = problem_.method;
  Field initial = domain_.make_field();
  problem_.initial->fill(sweep_, initial);
  transport_ = std::make_unique<Transport>(domain_, problem_.transport, method.planning, initial);
  if (problem_.poisson) {
    own_field_ = std::make_unique<SelfConsistentField>(domain_, sweep_.layout(), *problem_.poisson,
                                                       problem_.petsc_options);
  }
  if (problem_.collisions) {
    const double duration = method.is_adams() ? 0 : problem_.step / 2;
    collisions_ = collision_model(problem_.collisions->model)
                      .make({*problem_.collisions, problem_.material, sweep_, *problem_.initial,
                             initial, duration});
  }
  interaction_ = std::make_unique<Interaction>(
      sweep_, Interaction::Parts{problem_.potentials, problem_.material.units.hbar,
                                 problem_.coherence_absorber, own_field_.get(), collisions_.get()});
  const StepperParts parts{problem_, sweep_, *transport_, *interaction_, moments_};
  stepper_ = (method.is_adams() ? make_adams : make_splitting)(parts, std::move(initial));
}

void Solver::advance() {
  stepper_->advance(step_);
  // A decay that depends on x alone commutes with a kick that has been put off.
  layers_.absorb(*stepper_->state().front(), escaped_);
  ++step_;
}

const SelfConsistentField* Solver::own_field() {
  if (own_field_) moments();
  return own_field_.get();
}

Stiffness Solver::stiffness() {
  return total_stiffness(problem_, domain_.communicator.max(interaction_->fastest_oscillation()));
}

void Solver::resume(Index step, const PerFace<double>& escaped) {
  step_ = step;
  escaped_ = escaped;
}

}  // namespace wigner

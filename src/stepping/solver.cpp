#include "stepping/solver.hpp"

#include <utility>

#include "physics/sweep/carried_flight.hpp"
#include "stepping/schemes.hpp"
#include "stepping/single_precision.hpp"
#include "stepping/stability.hpp"

namespace wigner {

Solver::Solver(Problem problem, const Communicator& communicator, PhaseClock& clock)
    : problem_(std::move(problem)),
      domain_(problem_.grid, communicator, clock, problem_.layout, problem_.method.precision),
      sweep_(domain_, problem_.method.planning),
      moments_(sweep_, problem_.material, problem_.transport.velocity),
      layers_(domain_, problem_.absorber, problem_.step) {
  const Method& method = problem_.method;
  Field initial = domain_.make_field();
  problem_.initial->prepare(problem_, communicator, [](const std::string&) {});
  problem_.initial->fill(sweep_, initial);
  require_range_of_floats(problem_, domain_, initial);
  if (problem_.any_term(&EquationTerm::is_classical))
    operators_.probe.emplace(problem_.grid.x, sweep_.layout());
  const double kick = problem_.kick_duration();
  const TileLayout& lattice_layout =
      operators_.probe ? operators_.probe->layout() : sweep_.layout();
  const TermContext context{problem_, sweep_,        lattice_layout,        initial,
                            kick,     problem_.step, problem_.petsc_options};
  for (const EquationTerm& term : problem_.terms) {
    if (term.build) term.build(context, operators_);
  }
  const TransportSettings flight =
      kick > 0 ? carried_flight(problem_.transport, operators_, problem_.step) : problem_.transport;
  transport_ = std::make_unique<Transport>(domain_, flight, method.planning, initial);
  interaction_ =
      make_interaction(sweep_, problem_.potentials, problem_.material.units.hbar, operators_, kick);
  const StepperParts parts{problem_, sweep_, *transport_, operators_, *interaction_, moments_};
  stepper_ = method.kind().make(parts, std::move(initial));
  if (operators_.blur) stepper_ = make_blurred(parts, std::move(stepper_));
  if (problem_.extend_step) stepper_ = problem_.extend_step(parts, std::move(stepper_));
}

void Solver::advance() {
  stepper_->advance(step_);
  // A decay that depends on x alone commutes with a kick that has been put off.
  layers_.absorb(*stepper_->state().front(), escaped_);
  ++step_;
}

const MeanFields& Solver::mean_fields() {
  if (!operators_.mean_fields.empty()) moments();
  return operators_.mean_fields;
}

Stiffness Solver::stiffness() {
  return total_stiffness(problem_, domain_.communicator.max(interaction_->fastest_oscillation()));
}

void Solver::resume(Index step, const PerFace<double>& escaped) {
  step_ = step;
  escaped_ = escaped;
}

}  // namespace wigner

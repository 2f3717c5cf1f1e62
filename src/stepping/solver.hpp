#pragma once

#include <memory>
#include <vector>

#include "parallel/domain.hpp"
#include "physics/sweep/interaction.hpp"
#include "stepping/problem.hpp"
#include "stepping/stepper.hpp"
#include "transport/absorbing_layer.hpp"
#include "transport/transport.hpp"

namespace wigner {

/// A problem's operators and fields on a set of ranks. It only advances: output and stopping are
/// for its caller. All but the accessors are collective.
class Solver {
 public:
  Solver(Problem problem, const Communicator& communicator, PhaseClock& clock);
  Solver(const Solver&) = delete;
  Solver& operator=(const Solver&) = delete;

  void advance();
  /// See Stepper::let_go.
  void let_go() { stepper_->let_go(); }

  const Problem& problem() const { return problem_; }
  const Domain& domain() const { return domain_; }
  TileSweep& sweep() { return sweep_; }
  Index step() const { return step_; }
  double time() const { return problem_.time_at(step_); }

  /// w now. The reference lasts until the next call of another kind.
  const Field& solution() { return stepper_->solution(step_); }
  /// See Stepper::glimpse.
  const Field& glimpse() const { return stepper_->glimpse(); }
  /// On this rank's columns.
  const Moments& moments() { return stepper_->moments(step_); }
  /// Those of w now.
  const MeanFields& mean_fields();
  /// The mass that the absorbing layers have taken.
  const PerFace<double>& escaped() const { return escaped_; }
  /// Bounds for Θ + Q, over all that the run has met so far.
  Stiffness stiffness();

  /// The fields that a restart needs, which the caller may change. With `resume` they define the
  /// run.
  std::vector<Field*> state() { return stepper_->state(); }
  void resume(Index step, const PerFace<double>& escaped);

 private:
  Problem problem_;
  Domain domain_;
  TileSweep sweep_;
  Moments moments_;
  AbsorbingLayers layers_;
  Operators operators_;
  std::unique_ptr<Transport> transport_;
  std::unique_ptr<Interaction> interaction_;
  std::unique_ptr<Stepper> stepper_;
  Index step_ = 0;
  PerFace<double> escaped_{};
};

}  // namespace wigner

#pragma once

#include <memory>
#include <vector>

#include "parallel/domain.hpp"
#include "physics/sweep/interaction.hpp"
#include "physics/sweep/moments.hpp"
#include "stepping/problem.hpp"
#include "transport/transport.hpp"

namespace wigner {

/// Advances w by one scheme. Asking for the solution or its moments never changes later steps.
class Stepper {
 public:
  virtual ~Stepper() = default;

  /// From step n to step n + 1.
  virtual void advance(Index n) = 0;
  /// w at step n, which must be the step reached. It lasts until the next call.
  virtual const Field& solution(Index n) = 0;
  /// w as the scheme holds it, which may lack part of a kick. It shows whether the grid suits w,
  /// and is cheap. Collective.
  virtual const Field& glimpse() const = 0;
  /// Its moments. They come from the sweep that opens the next step, so they cost little.
  virtual const Moments& moments(Index n) = 0;
  /// Promises that the state of the step reached is needed no more, so that it may be overwritten.
  /// Until the next step only `moments` may be called, and after the last step only `solution` too.
  virtual void let_go() {}
  /// All that a restart needs, in the scheme's own terms. The caller may change it. The first
  /// field has the density of w.
  virtual std::vector<Field*> state() = 0;
};

/// What a scheme is built from. The references outlive it.
struct StepperParts {
  const Problem& problem;
  TileSweep& sweep;
  Transport& transport;
  const Operators& operators;
  Interaction& interaction;
  Moments& moments;
};

std::unique_ptr<Stepper> make_adams(const StepperParts& parts, Field initial);
/// Blurs the scheme's initial state as the operators ask, and undoes that in all that it shows.
std::unique_ptr<Stepper> make_blurred(const StepperParts& parts, std::unique_ptr<Stepper> scheme);

}  // namespace wigner

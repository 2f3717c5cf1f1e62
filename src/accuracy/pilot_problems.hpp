#pragma once

#include <optional>

#include "accuracy/request.hpp"

namespace wigner {

/// Those that are stable, with a margin, in which nothing crosses half an absorbing layer, and
/// which meet no resonance of a rough potential.
Index fewest_steps(const Request& request, const Problem& problem);

/// That of errors in the spacing which no tail shows: 1 at a face through which w flows, and 2 for
/// Poisson's finite volumes. If there are any, x is refined along with the step.
std::optional<int> hidden_order_in_x(const Request& request);

/// The runs that one pilot makes side by side.
struct PilotProblems {
  /// Collective.
  PilotProblems(const Request& request, const Plan& plan, bool tries_layers);

  Problem fine;
  /// With fewer steps, and with every second node of x if that is refined with them.
  Problem coarse;
  std::optional<int> order_in_x;
  std::array<ExtraObservables, 2> observables;  ///< of these two
  /// The fine one with its absorbing layers further out. They err by what they take that should
  /// have come back, which no tail shows.
  std::optional<Problem> far;
};

}  // namespace wigner

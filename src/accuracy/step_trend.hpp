#pragma once

#include <optional>

#include "accuracy/pilot.hpp"
#include "accuracy/record.hpp"

namespace wigner {

/// Whether the potential has parts whose spectrum only the grid cuts off.
bool has_sharp_parts(const Model& model);

/// Those that are stable, with a margin, in which nothing crosses half an absorbing layer, and
/// which meet no resonance of a sharp potential.
Index fewest_steps(const Problem& problem);

/// The two problems of a pilot. Poisson's finite volumes are of second order in x, which no tail
/// shows, so with them the coarse one has half the cells too, and x is refined with the step.
struct PilotPair {
  /// Collective.
  PilotPair(const Request& request, const Plan& plan);

  Problem fine;
  Problem coarse;
  std::array<ExtraObservables, 2> observables;  ///< of each
};

/// How the error falls with the step, by Richardson's rule from a pilot.
class StepTrend {
 public:
  /// An earlier trend tells the order that the scheme really has, if that is less than its own.
  StepTrend(const PilotPair& pair, const Findings& findings, double noise,
            const std::optional<StepTrend>& earlier);

  /// Of the pilot's fine run.
  double error() const { return error_; }
  double steps_for(double error) const;
  /// Raises the plan's detail along x to go with its steps, if the pilot has refined both.
  void refine_x(Plan& plan, double error) const;
  /// All but the grid's error.
  Forecast forecast(const Problem& problem) const;

 private:
  Problem piloted_;
  bool refines_x_;
  double ratio_;
  double order_;
  double error_;
  std::vector<Findings::Observable> observables_;
};

}  // namespace wigner

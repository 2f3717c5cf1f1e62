#pragma once

#include <string>
#include <vector>

#include "simulation/budget.hpp"
#include "simulation/job.hpp"
#include "stepping/solver.hpp"

namespace wigner {

/// The scalars of one step.
struct Observation {
  Index step;
  double square;  ///< ∫ w² dx dk/(2π)^d
  double mass;
  double mass_with_escaped;
  double mass_at_k_edge;
  double energy;
  double kinetic_energy;
  Gains gains;                 ///< since this job's first step
  std::vector<double> values;  ///< in the order of the names
};

/// The sum of the parts at this rank's columns, each moved by the offset.
std::vector<double> potential_on_columns(const Potentials& parts, const Domain& domain, double time,
                                         const Point& offset = {});

/// Takes integrals of the solver's moments. Each rank keeps its share until `collect` adds them
/// up, so that measuring at every step makes no step wait for the other ranks.
class Observables {
 public:
  Observables(Solver& solver, ExtraObservables extra);

  const std::vector<std::string>& names() const { return names_; }
  /// Keeps the budget, which needs every step, measured or not. Collective.
  void follow();
  /// Collective. Measuring one step twice has no effect.
  void measure();
  Index pending() const { return std::ssize(pending_); }
  /// All that was measured since the last call. Collective.
  std::vector<Observation> collect();

 private:
  struct Integrals {
    double mass = 0;
    double kinetic = 0;
    double potential = 0;
    double square = 0;
    double at_k_edge = 0;
    Gains gains;
    Point position{};
    Point wavevector{};
  };

  struct Sample {
    Index step;
    double field_energy;
    double escaped;
    std::vector<double> further;
  };

  Integrals integrate();
  void sample_potential();
  Observation finish(const Sample& sample, const Integrals& totals) const;

  Solver& solver_;
  ExtraObservables extra_;
  std::vector<std::string> names_;
  std::vector<Point> positions_;
  std::vector<double> static_potential_;
  Potentials changing_potential_;
  std::vector<double> changing_values_;
  Index sampled_step_ = -1;
  Budget budget_;
  std::vector<Sample> pending_;
  std::vector<Integrals> shares_;
  Index last_step_ = -1;
};

}  // namespace wigner

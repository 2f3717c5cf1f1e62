#pragma once

#include <span>
#include <vector>

#include "stepping/solver.hpp"

namespace wigner {

/// What the absorbing layers and a changing potential have added to the energy and to ∫w².
struct Gains {
  double energy = 0;
  double square = 0;
  double doubt = 0;  ///< of that energy: how much its quadrature was corrected in the last step
};

/// Keeps this rank's share of the gains, from the moments of every step.
class Budget {
 public:
  explicit Budget(const Solver& solver);

  /// Whether there can be any gains, so that `add_step` must be called at every step.
  bool is_open() const { return is_driven_ || has_layers_; }
  /// The potentials are on this rank's columns. The first call only sets the start.
  void add_step(const Moments& moments, std::span<const double> steady,
                std::span<const double> changing);
  const Gains& gains() const { return gains_; }

 private:
  struct Column {
    double density = 0;
    double potential = 0;
    double density_change = 0;
    double potential_change = 0;
  };

  void add_work(const Moments& moments, std::span<const double> changing);

  double volume_;
  bool is_driven_;
  bool has_layers_;
  std::vector<double> undone_;  ///< the factor that undoes a step's absorption, in each column
  std::vector<Index> layers_;   ///< the columns where that is not 1
  std::vector<Column> before_;
  Index steps_ = 0;
  Gains gains_;
};

}  // namespace wigner

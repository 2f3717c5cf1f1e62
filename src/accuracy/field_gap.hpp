#pragma once

#include <array>
#include <vector>

#include "stepping/solver.hpp"

namespace wigner {

/// How far one run is from a better one, at its own nodes between any absorbing layers.
class FieldGap {
 public:
  /// Both outlive it, and the better one has all the other's nodes of x.
  FieldGap(Solver& run, Solver& better);

  /// Of the density, and of w if they share their k, as a share of the peak. Collective.
  double now();

 private:
  double of_density();
  double of_w();

  Solver& run_;
  Solver& better_;
  std::vector<std::array<Index, 2>> columns_;  ///< of each, at the same place
  double density_peak_ = 0;
  double w_peak_ = 0;
};

}  // namespace wigner

#pragma once

#include "simulation/reporter.hpp"
#include "stepping/solver.hpp"

namespace wigner {

/// Signs of a grid that is too small or too coarse: for each axis, as shares of the peak of w.
struct Symptoms {
  Point at_x_edge{};
  Point at_k_edge{};
  Point x_roughness{};
  Point far_coherence{};  ///< |ρ| at the largest η, as a share of the peak density
  Point fading{};         ///< the share of ∫w² that one step's shifts take
  double band_rate = 0;   ///< at which w strays from an exact band's, as a share of its norm
};

/// At the step reached. Collective.
Symptoms measure_symptoms(Solver& solver);

void warn_of_symptoms(const Solver& solver, const Symptoms& symptoms, Reporter& reporter);

}  // namespace wigner

#pragma once

#include "stepping/solver.hpp"

namespace wigner {

/// Means of the given potential's derivatives over the density, each divided by its axis's mass.
struct Forces {
  double square = 0;            ///< of |∇V|²/m
  double curvature = 0;         ///< of |V''|/m, which is ω² in a well, along the stiffest axis
  double signed_curvature = 0;  ///< the same of V''/m
};

/// At the step reached. Collective.
Forces mean_forces(Solver& solver);

}  // namespace wigner

#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "parallel/layout.hpp"
#include "physics/collisions.hpp"
#include "physics/initial_state.hpp"
#include "physics/material.hpp"
#include "physics/potential.hpp"
#include "poisson/poisson.hpp"
#include "stepping/method.hpp"
#include "transport/absorbing_layer.hpp"
#include "transport/settings.hpp"

namespace wigner {

/// An initial-value problem and the way to solve it. It holds no field, so it is cheap to copy.
struct Problem {
  Grid grid;
  Material material;
  TransportSettings transport;
  AbsorberSettings absorber;
  std::shared_ptr<const InitialState> initial;
  Potentials potentials;
  double coherence_absorber = 0;
  std::optional<CollisionSettings> collisions;
  std::optional<PoissonProblem> poisson;
  std::vector<std::string> petsc_options;

  Method method;
  Layout layout;
  double step = 0;
  Index steps = 0;
  bool allow_unstable = false;

  double time_at(Index step_number) const { return static_cast<double>(step_number) * step; }
};

}  // namespace wigner

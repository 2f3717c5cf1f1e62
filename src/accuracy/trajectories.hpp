#pragma once

#include <functional>
#include <vector>

#include "physics/model/model.hpp"

namespace wigner {

struct Particle {
  Point x;
  Point k;
};

/// How far a step may move a particle along each axis.
struct Stride {
  Point x;
  Point k;
};

/// Moves classical particles in the given potential alone, calling `visit` after each step, for as
/// long as it returns true. Returns the steps that it took, which follow the fastest motion.
Index follow_particles(const Model& model, std::vector<Particle> particles, Interval times,
                       const Stride& stride, Index least_steps,
                       const std::function<bool(const std::vector<Particle>&)>& visit);

}  // namespace wigner

#pragma once

#include <string>
#include <vector>

#include "simulation/job.hpp"

namespace wigner {

/// Whether a device deck's bias is a formula in t.
bool has_driven_bias(const Deck& deck);

struct Transient {
  Job job;
  std::string description;  ///< of the automatic choices
};

/// A device under a bias that may depend on time, from its steady state at t = 0. Collective.
Transient read_transient(const Deck& deck, const std::vector<std::string>& petsc_options);

}  // namespace wigner

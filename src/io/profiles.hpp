#pragma once

#include <array>
#include <vector>

#include "io/output_settings.hpp"
#include "stepping/solver.hpp"

namespace wigner {

/// Functions of x at the step reached, whole on the root and empty on the other ranks.
struct Profiles {
  std::vector<double> density;
  std::array<std::vector<double>, max_dimension> current;
  std::vector<double> potential;  ///< the total, with barriers sharp
};

/// Collective.
Profiles gather_profiles(Solver& solver);

/// w over the kept axes, whole on the root. A k axis is integrated with dk/2π. Collective.
std::vector<double> project(const Domain& domain, const Field& w, const std::vector<AxisUse>& axes);

}  // namespace wigner

#pragma once

#include <functional>
#include <span>
#include <vector>

namespace wigner {

/// The step that a plain iteration would add to its argument.
using Correction = std::function<std::vector<double>(std::span<const double>)>;

/// Looks for the point where no entry of the correction exceeds the tolerance, by PETSc's Anderson
/// mixing, and says whether it was found. If so, it was the argument of the last call.
/// Every rank iterates alike on its own copy, so the correction may be collective.
bool find_fixed_point(const Correction& correction, std::vector<double> start, double tolerance);

}  // namespace wigner

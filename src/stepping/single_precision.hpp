#pragma once

#include <optional>
#include <string>

#include "parallel/domain.hpp"
#include "stepping/problem.hpp"

// What single precision can and cannot hold.
namespace wigner {

/// About the most that rounding can change w by in so many sweeps, as a share of its peak.
double rounding_error(double sweeps, Precision precision);
/// The same over a whole run.
double rounding_error(const Problem& problem);

/// For a run of so many steps that its rounding will show.
std::optional<std::string> rounding_warning(const Problem& problem);

/// Throws InputError if the initial state is too large or too small for floats. Collective.
void require_range_of_floats(const Problem& problem, const Domain& domain, const Field& initial);

}  // namespace wigner

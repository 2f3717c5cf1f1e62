#include "stepping/single_precision.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "kernels/filters.hpp"
#include "stepping/schemes.hpp"
#include "wigner/errors.hpp"

namespace wigner {

// The rounded factors of a transform are the same in every step, so their errors add up in step.
// Those of the values themselves add up like a random walk.
double rounding_error(double sweeps, Precision precision) {
  const double epsilon = precision == Precision::single ? std::numeric_limits<float>::epsilon()
                                                        : std::numeric_limits<double>::epsilon();
  return epsilon * (sweeps + 4 * std::sqrt(sweeps));
}

double rounding_error(const Problem& problem) {
  const Index sweeps = problem.steps * std::ssize(problem.method.kind().lags(problem.method));
  return rounding_error(static_cast<double>(sweeps), problem.method.precision);
}

std::optional<std::string> rounding_warning(const Problem& problem) {
  const double error = rounding_error(problem);
  if (problem.method.precision == Precision::full ||
      error < (problem.tolerance > 0 ? problem.tolerance : 1e-3))
    return std::nullopt;
  return fmt::format(
      "over {} steps in single precision, rounding may reach {:.1g} of the peak of w; take longer "
      "steps, or set method.precision = \"double\"",
      problem.steps, error);
}

void require_range_of_floats(const Problem& problem, const Domain& domain, const Field& initial) {
  if (domain.precision != Precision::single) return;
  // Rates, tails and squares need the rest of the range.
  constexpr double limit = 1e15;
  double peak = 0;
  for (Index k = domain.rows.begin; k < domain.rows.end; ++k) {
    const double of_row = kernels::largest_magnitude(initial.row<float>(k), initial.columns());
    peak = std::max(peak, std::isnan(of_row) ? INFINITY : of_row);
  }
  peak = domain.communicator.max(peak);
  if (peak < limit && (peak > 1 / limit || problem.has_inflow())) return;
  throw InputError(
      fmt::format("method.precision: the initial state peaks at {:.2g}, and single precision needs "
                  "it between {:g} and {:g}; rescale it, or use \"double\"",
                  peak, 1 / limit, limit));
}

}  // namespace wigner

#pragma once

#include <memory>
#include <vector>

#include "parallel/domain.hpp"
#include "transport/characteristics.hpp"
#include "transport/settings.hpp"

// `velocities` has one entry for each of this rank's rows.
namespace wigner {

/// The local shifts: spline, Lagrange, linear and upwind. Rows are independent of each other.
std::unique_ptr<Shifter> make_stencil_shifter(const Domain& domain,
                                              const TransportSettings& settings,
                                              std::vector<Point> velocities, const Field& initial);

/// The exact shift on a periodic domain: mode q of a row is multiplied by e^(−i q·v lag), or
/// with a given frequency in place of q·v.
std::unique_ptr<Shifter> make_fourier_shifter(const Domain& domain, std::vector<Point> velocities,
                                              Frequency frequency, Planning planning);

}  // namespace wigner

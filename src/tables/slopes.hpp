#pragma once

#include <span>
#include <vector>

#include "tables/interpolation.hpp"

namespace wigner {

/// dy/dx at each node, for cubic Hermite interpolation of the given shape.
std::vector<double> spline_slopes(std::span<const double> x, std::span<const double> y,
                                  Shape shape);

}  // namespace wigner

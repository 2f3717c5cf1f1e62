#pragma once

#include <functional>
#include <span>

#include "core/grid.hpp"

namespace wigner {

using LinearMap = std::function<void(std::span<const double> from, std::span<double> to)>;

/// The vectors that a solve holds for each direction before it restarts: two.
inline constexpr int krylov_directions = 40;

/// Solves matrix · x = side from x = 0 by PETSc's flexible GMRES, on this rank alone, until the
/// residual's 2-norm is below the tolerance or the iterations are spent. Returns that norm.
/// The maps may throw.
double solve_krylov(const LinearMap& matrix, const LinearMap& preconditioner,
                    std::span<double> side, std::span<double> x, double tolerance, int iterations);

}  // namespace wigner

#pragma once

#include <array>

#include "stepping/method.hpp"

namespace wigner {

using AdamsWeights = std::array<double, Method::max_order>;

/// [order − 1][j]: the weight of G at step n − j in the explicit formula.
inline constexpr std::array<AdamsWeights, Method::max_order> adams_bashforth{{
    {1},
    {3.0 / 2, -1.0 / 2},
    {23.0 / 12, -16.0 / 12, 5.0 / 12},
    {55.0 / 24, -59.0 / 24, 37.0 / 24, -9.0 / 24},
    {1901.0 / 720, -2774.0 / 720, 2616.0 / 720, -1274.0 / 720, 251.0 / 720},
}};

/// [order − 1][j]: the weight of G at step n + 1 − j in the implicit formula.
inline constexpr std::array<AdamsWeights, Method::max_order> adams_moulton{{
    {1},
    {1.0 / 2, 1.0 / 2},
    {5.0 / 12, 8.0 / 12, -1.0 / 12},
    {9.0 / 24, 19.0 / 24, -5.0 / 24, 1.0 / 24},
    {251.0 / 720, 646.0 / 720, -264.0 / 720, 106.0 / 720, -19.0 / 720},
}};

}  // namespace wigner

#pragma once

#include "physics/sweep/operators.hpp"

namespace wigner {

/// Q = γ_k ∇k·(k w) + γ_x ∇x·(x w) + D_k Δk w + D_x Δx w + 2 D_xk ∇x·∇k w
struct BathRates {
  double friction_k;
  double friction_x;
  double diffusion_k;
  double diffusion_x;
  double diffusion_xk;

  bool couples_x() const { return friction_x != 0 || diffusion_x != 0 || diffusion_xk != 0; }
};

void build_bath(BathRates rates, const TermContext& context, Operators& operators);
Memory bath_memory(const BathRates& rates, const Model& model);

}  // namespace wigner

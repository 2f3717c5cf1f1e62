#include "accuracy/rounding.hpp"

#include <algorithm>
#include <cmath>

namespace wigner {

Rounding::Rounding(const Model& model, int axis) : half_range_(model.grid.k[axis].length() / 2) {
  const double per_energy = 2 * model.material.mass[axis] / std::pow(model.material.units.hbar, 2);
  for (const auto& part : model.potentials) {
    const std::optional<PotentialEdge> edge = part->edge_along(axis);
    if (!edge) continue;
    terms_.push_back(
        {per_energy * edge->strength / std::pow(edge->cutoff, edge->order), edge->order});
    bandwidth_ = std::max(bandwidth_, edge->cutoff / half_range_);
  }
}

double Rounding::error() const {
  double worst = 0;
  for (const Term& term : terms_) worst = std::max(worst, term.error);
  return worst;
}

double Rounding::half_range_for(double error) const {
  double growth = 0;
  for (const Term& term : terms_)
    growth = std::max(growth, std::pow(term.error / error, 1 / term.order));
  return growth * half_range_;
}

}  // namespace wigner

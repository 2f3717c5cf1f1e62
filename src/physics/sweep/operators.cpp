#include "physics/sweep/operators.hpp"

#include <algorithm>

namespace wigner {

double MeanFields::energy() const {
  double sum = 0;
  for (const auto& field : *this) sum += field->energy();
  return sum;
}

std::vector<double> MeanFields::potential(const Region& nodes) const {
  std::vector<double> sum(nodes.size());
  for (const auto& field : *this)
    std::ranges::transform(sum, field->potential(nodes), sum.begin(), std::plus());
  return sum;
}

}  // namespace wigner

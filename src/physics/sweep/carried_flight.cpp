#include "physics/sweep/carried_flight.hpp"

#include <array>
#include <cmath>
#include <utility>

namespace wigner {
namespace {

/// Calls visit(weight, k(s), e^(γs)) at the times s of Gauss's three-point rule.
template <class Visit>
void along_the_step(const Operators& operators, double step, const Point& k, const Visit& visit) {
  const double aside = std::sqrt(0.15);
  for (const auto& [share, weight] :
       {std::pair{0.5 - aside, 5.0 / 18}, {0.5, 8.0 / 18}, {0.5 + aside, 5.0 / 18}}) {
    Point later = k;
    for (const auto& flow : operators.flows) later = flow->carry(later, share * step);
    visit(weight, later, std::exp(operators.contraction * share * step));
  }
}

}  // namespace

TransportSettings carried_flight(const TransportSettings& free, const Operators& operators,
                                 double step) {
  TransportSettings carried = free;
  if (operators.flows.empty() && operators.contraction == 0) return carried;
  carried.velocity = [&operators, step, velocity = free.velocity](const Point& k) {
    Point mean{};
    along_the_step(operators, step, k, [&](double weight, const Point& later, double stretch) {
      const Point v = velocity(later);
      for (int axis = 0; axis < max_dimension; ++axis) mean[axis] += weight * stretch * v[axis];
    });
    return mean;
  };
  if (!free.frequency) return carried;
  carried.frequency = [&operators, step, frequency = free.frequency](const Point& k,
                                                                     const Point& q) {
    double mean = 0;
    along_the_step(operators, step, k, [&](double weight, const Point& later, double stretch) {
      mean += weight * frequency(later, {stretch * q[0], stretch * q[1], stretch * q[2]});
    });
    return mean;
  };
  return carried;
}

}  // namespace wigner

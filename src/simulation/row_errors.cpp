#include "simulation/row_errors.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

#include "kernels/filters.hpp"
#include "stepping/schemes.hpp"

namespace wigner {
namespace {

double sum_of_squares(const double* values, Index count) {
  double sum = 0;
#pragma omp simd reduction(+ : sum)
  for (Index i = 0; i < count; ++i) sum += values[i] * values[i];
  return sum;
}

/// A shift by `cells` damps a wave of θ per cell by about factor · (2 sin θ/2)^order.
struct Damping {
  int order;
  double factor;
};

Damping damping_of(const TransportSettings& settings, double cells) {
  const double part = cells - std::floor(cells);
  if (settings.shift == ShiftKind::fourier) return {2, 0};
  if (settings.shift == ShiftKind::spline) return {4, std::pow(part * (1 - part), 2) / 24};
  const int points = settings.shift == ShiftKind::lagrange ? settings.lagrange_points / 2 * 2 : 2;
  double remainder = 1;
  for (int node = 1; node <= points; ++node) remainder *= (part + points / 2.0 - node) / node;
  return {points, std::abs(remainder)};
}

/// The largest second derivative of the velocity along an axis, by any component of k.
double velocity_bend(const Problem& problem, const Point& k, int axis) {
  const auto speed = [&](int along, double offset) {
    Point moved = k;
    moved[along] += offset;
    return problem.transport.velocity(moved)[axis];
  };
  double bend = 0;
  for (int along = 0; along < problem.grid.dimension(); ++along) {
    const Axis& line = problem.grid.k[along];
    const double h = line.spacing();
    if (k[along] < line.min + h / 2 || k[along] > line.max - 1.5 * h) continue;
    const double difference = std::abs(speed(along, h) - 2 * speed(along, 0) + speed(along, -h));
    if (difference > 1e-12 * std::abs(speed(along, h))) bend = std::max(bend, difference / (h * h));
  }
  return bend;
}

}  // namespace

void for_differences(const double* row, const Mesh& space, int axis, int order, Buffer& scratch,
                     const std::function<void(const double*, Index)>& visit) {
  const Index stride = space.stride(axis);
  const Index block = space[axis].nodes() * stride;
  const Index count = block - order * stride;
  std::vector<kernels::Tap> taps(order + 1);
  for (Index start = 0; count > 0 && start < space.size(); start += block) {
    double weight = std::ldexp(1.0, -order);
    for (int t = 0; t <= order; ++t) {
      taps[t] = {row + start + t * stride, weight};
      weight *= -static_cast<double>(order - t) / (t + 1);
    }
    kernels::weighted_sum(taps, count, scratch.data());
    visit(scratch.data(), count);
  }
}

void RowErrors::add(const Problem& problem, Index k, const double* row, Buffer& scratch) {
  const Mesh& space = problem.grid.x;
  const Point wavevector = problem.grid.k.point(k);
  const Point velocity = problem.transport.velocity(wavevector);
  const double drifts = 1 / problem.method.kind().lags(problem.method).front().front();
  square += sum_of_squares(row, space.size());
  for (int axis = 0; axis < space.dimension(); ++axis) {
    const auto squared_differences = [&](int order) {
      double sum = 0;
      for_differences(row, space, axis, order, scratch, [&](const double* values, Index count) {
        sum += sum_of_squares(values, count);
      });
      return std::ldexp(sum, 2 * order);
    };
    const double dx = space[axis].spacing();
    const Damping damping =
        damping_of(problem.transport, velocity[axis] * problem.step / drifts / dx);
    if (damping.factor > 0)
      fading[axis] += 2 * drifts * damping.factor * squared_differences(damping.order / 2);
    if (const double bend = velocity_bend(problem, wavevector, axis); bend > 0)
      band += std::pow(bend / (24 * dx * dx * dx), 2) * squared_differences(3);
  }
}

}  // namespace wigner

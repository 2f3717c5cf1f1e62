#include "transport/planes.hpp"

#include <array>
#include <cmath>

#include "kernels/filters.hpp"
#include "transport/stencil.hpp"

namespace wigner {
namespace {

constexpr double pole = spline_pole;

/// out = Σ_m pole^m · planes(start + m·direction), summed over all m ≥ 0 of a ring.
template <class Real>
void sum_round_ring(const Planes<Real>& planes, Index start, Index direction, Real* out) {
  const Index period = planes.nodes.size();
  const Index count = std::min(period, spline_reach);
  std::array<kernels::TapOf<Real>, spline_reach> taps;
  double weight = 1 / (1 - std::pow(pole, period));
  for (Index m = 0; m < count; ++m, weight *= pole) {
    taps[m] = {planes.at(start + m * direction), weight};
  }
  kernels::weighted_sum(std::span(taps).first(count), planes.size, out);
}

}  // namespace

// With z the pole: c⁺[i] = u[i] + z c⁺[i − 1] upwards, then c[i] = c⁺[i] + z c[i + 1].
template <class Real>
Planes<Real> spline_coefficients(const Planes<Real>& values, Range wanted,
                                 BufferOf<Real>& storage) {
  Range nodes = values.nodes;
  if (!values.periodic()) {
    // The ends lie where the values are constant, so both recurrences start in closed form.
    nodes = {std::clamp(wanted.begin, nodes.begin - spline_reach, nodes.begin - 1),
             std::clamp(wanted.end, nodes.end + 1, nodes.end + spline_reach)};
  }
  const Index size = values.size;
  storage.make_room(nodes.size() * size);
  Planes<Real> result{storage.data(), nodes, size};
  const auto plane = [&](Index node) { return storage.data() + (node - nodes.begin) * size; };
  const auto assign = [&](Index node, kernels::TapOf<Real> a, kernels::TapOf<Real> b) {
    kernels::weighted_sum(std::array{a, b}, size, plane(node));
  };

  if (values.periodic()) {
    sum_round_ring(values, nodes.begin, -1, plane(nodes.begin));
  } else {
    assign(nodes.begin, {values.below, 1}, {values.below, pole / (1 - pole)});
  }
  for (Index i = nodes.begin + 1; i < nodes.end; ++i) {
    assign(i, {values.at(i), 1}, {plane(i - 1), pole});
  }
  const Index last = nodes.end - 1;
  if (values.periodic()) {
    sum_round_ring(result, last, 1, plane(last));
  } else {
    assign(last, {plane(last), 1 / (1 - pole * pole)},
           {values.above, pole / ((1 + pole) * spline_gain)});
    result.below = plane(nodes.begin);
    result.above = plane(last);
  }
  for (Index i = last - 1; i >= nodes.begin; --i) assign(i, {plane(i), 1}, {plane(i + 1), pole});
  return result;
}

template Planes<double> spline_coefficients(const Planes<double>&, Range, BufferOf<double>&);
template Planes<float> spline_coefficients(const Planes<float>&, Range, BufferOf<float>&);

}  // namespace wigner

#include <gtest/gtest.h>

#include <algorithm>
#include <random>

#include "kernels/instruction_sets.hpp"
#include "support/fields.hpp"
#include "transport/stencil.hpp"
#include "transport/transport.hpp"

namespace wigner {
namespace {

constexpr double line_feed = 0.7;

/// One node of a shifted row, straight from the definitions.
double shifted_node(const Axis& axis, const double* row, Index node, double cells, double entering,
                    const TransportSettings& settings) {
  const Index nodes = axis.nodes();
  const auto value = [&](Index i) {
    if (axis.periodic) return row[wrap(i, nodes)];
    if (cells > 0 ? i < 0 : i >= nodes) return entering;
    return row[std::clamp<Index>(i, 0, nodes - 1)];
  };
  const auto coefficient = [&](Index i) {
    double sum = 0;
    for (Index j = 40; j > 0; --j) sum = spline_pole * (sum + value(i - j) + value(i + j));
    return std::sqrt(3.0) * (sum + value(i)) / spline_gain;
  };
  const Stencil stencil = settings.shift == ShiftKind::spline
                              ? spline_stencil(cells)
                              : lagrange_stencil(cells, settings.lagrange_points);
  double sum = 0;
  for (Index t = 0; t < stencil.taps(); ++t) {
    const Index i = node + stencil.first() + t;
    sum += stencil.weight(t) * (stencil.on_spline_coefficients() ? coefficient(i) : value(i));
  }
  return sum;
}

/// An Adams-like sum that overwrites one of its own terms, on a random line.
double error_of_random_sum(std::mt19937& random) {
  const auto up_to = [&](int most) { return static_cast<int>(random() % (most + 1)); };
  const auto boundary = std::array{Boundary::zero, Boundary::periodic, Boundary::inflow}[up_to(2)];
  const Index cells = 1 + up_to(400);
  const Axis axis{0, static_cast<double>(cells), cells, boundary == Boundary::periodic};
  PhaseClock clock;
  const Domain domain({Mesh({axis}), Mesh({{-1, 3, 2, true}})}, Communicator::self(), clock);
  TransportSettings settings{[](const Point& k) { return k; },
                             {},
                             up_to(2) == 0 ? ShiftKind::spline : ShiftKind::lagrange,
                             4 + up_to(8),
                             {boundary}};
  settings.feeds[0].fill([](const Point&, const Point&) { return line_feed; });

  const auto noise = [&](const Point&, const Point&) { return up_to(1000) / 1000.0; };
  std::array fields{test::field_of(domain, noise), test::field_of(domain, noise),
                    test::field_of(domain, noise)};
  // Quarters, so that some lags are whole cells.
  const double lag = (1 + up_to(up_to(1) == 0 ? 30 : 400)) / 4.0;
  std::vector<Term> terms{
      {0.9, &fields[0], lag}, {0.4, &fields[1], lag}, {-2, &fields[2], 2 * lag}};
  terms.resize(1 + up_to(2));

  Field expected = domain.make_field();
  for (const Index k : {0, 1}) {
    const double speed = domain.grid.k.point(k)[0];
    for (const Term& term : terms) {
      const double entering = boundary == Boundary::inflow && &term == &terms[0] ? line_feed : 0;
      for (Index node = 0; node < axis.nodes(); ++node) {
        expected.row(k)[node] += term.weight * shifted_node(axis, term.field->row(k), node,
                                                            speed * term.lag, entering, settings);
      }
    }
  }
  Field& target = fields[up_to(2)];
  Transport(domain, settings, Planning::estimate, fields[0]).combine(target, terms);
  return test::distance(domain, target, expected);
}

TEST(LineShifter, EqualsThePlainSumOnRandomLinesWithEveryInstructionSet) {
  for (const std::string& name : instruction_sets()) {
    use_instruction_set(name);
    for (unsigned seed = 0; seed < 600; ++seed) {
      std::mt19937 random(seed);
      ASSERT_LT(error_of_random_sum(random), 1e-13) << name << ", seed " << seed;
    }
  }
  use_instruction_set(instruction_sets().front());
}

}  // namespace
}  // namespace wigner

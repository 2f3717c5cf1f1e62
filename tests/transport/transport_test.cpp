#include "transport/transport.hpp"

#include <gtest/gtest.h>

#include <cmath>

#include "support/fields.hpp"

namespace wigner {
namespace {

constexpr std::array local_shifts{ShiftKind::spline, ShiftKind::lagrange, ShiftKind::linear,
                                  ShiftKind::upwind};

/// Velocities of both signs, and zero.
Mesh waves(int dimension) {
  const std::vector<Axis> axes{{-1, 2, 3, true}, {-1, 3, 2, true}, {1, 2, 1, true}};
  return Mesh({axes.begin(), axes.begin() + dimension});
}

/// Free flight at the velocity k, on a cube.
struct Flight {
  Flight(int dimension, Index cells, Boundary boundary, ShiftKind shift, int points = 8)
      : domain(
            {Mesh(std::vector<Axis>(dimension, {-pi, pi, cells, boundary == Boundary::periodic})),
             waves(dimension)},
            Communicator::world(), clock),
        settings{
            [](const Point& k) { return k; }, {}, shift, points, {boundary, boundary, boundary}} {}

  Field fly(const PhaseFunction& start, double lag, int steps = 1) {
    Field w = test::field_of(domain, start);
    Transport transport(domain, settings, Planning::estimate, w);
    for (int step = 0; step < steps; ++step) transport.combine(w, {{1, &w, lag}});
    return w;
  }

  double error(const PhaseFunction& start, double lag) {
    return test::distance(domain, fly(start, lag), [&](const Point& x, const Point& k) {
      return start({x[0] - k[0] * lag, x[1] - k[1] * lag, x[2] - k[2] * lag}, k);
    });
  }

  double cell() const { return domain.grid.x[0].spacing(); }

  PhaseClock clock;
  Domain domain;
  TransportSettings settings;
};

double ripple(const Point& x, const Point& /*k*/) {
  return 2 + std::sin(2 * x[0] + x[1] - x[2] + 0.4);
}

double measured_order(int dimension, ShiftKind shift, int points) {
  const auto error = [&](Index cells) {
    Flight flight(dimension, cells, Boundary::periodic, shift, points);
    return flight.error(ripple, 2.3 * flight.cell());
  };
  return std::log2(error(21) / error(42));
}

TEST(ParallelShifts, HaveTheirOrdersInEveryDimension) {
  for (int dimension = 1; dimension <= 3; ++dimension) {
    EXPECT_NEAR(measured_order(dimension, ShiftKind::spline, 0), 4, 0.2);
    // In one shift. Over a fixed time, which takes more steps on a finer grid, both are first
    // order.
    EXPECT_NEAR(measured_order(dimension, ShiftKind::linear, 0), 2, 0.1);
    EXPECT_NEAR(measured_order(dimension, ShiftKind::upwind, 0), 2, 0.1);
    for (int points = 4; points <= 12; points += dimension < 3 ? 1 : 8) {
      EXPECT_NEAR(measured_order(dimension, ShiftKind::lagrange, points), points, 0.2);
    }
  }
}

TEST(ParallelShifts, FourierIsExact) {
  for (int dimension = 1; dimension <= 3; ++dimension) {
    for (const Index cells : {7, 18}) {
      EXPECT_LT(
          Flight(dimension, cells, Boundary::periodic, ShiftKind::fourier).error(ripple, 11.3),
          1e-13);
    }
  }
}

TEST(ParallelShifts, WholeCellsAreCopiedBitForBit) {
  for (const ShiftKind shift : {ShiftKind::spline, ShiftKind::lagrange, ShiftKind::linear}) {
    for (int dimension = 1; dimension <= 2; ++dimension) {
      Flight flight(dimension, 10, Boundary::periodic, shift);
      const Field round_trip = flight.fly(ripple, 2 * flight.cell(), 5);
      EXPECT_EQ(test::distance(flight.domain, round_trip, ripple), 0);
    }
  }
}

TEST(ParallelShifts, UpwindIsTheDifferenceSchemeAtItsStabilityLimit) {
  Flight flight(1, 12, Boundary::periodic, ShiftKind::upwind);
  Field expected = test::field_of(flight.domain, ripple);
  for (Index k = expected.rows().begin; k < expected.rows().end; ++k) {
    const double speed = flight.domain.grid.k.point(k)[0];
    for (int substep = 0; substep < 3; ++substep) {
      const std::vector<double> old(expected.row(k), expected.row(k) + 12);
      for (Index i = 0; i < 12; ++i) {
        const double upstream = old[wrap(speed > 0 ? i - 1 : i + 1, 12)];
        expected.row(k)[i] -= 0.8 * std::abs(speed) * (old[i] - upstream);
      }
    }
  }
  EXPECT_LT(test::distance(flight.domain, flight.fly(ripple, 2.4 * flight.cell()), expected),
            1e-14);
}

TEST(ParallelShifts, ConserveMassOnRingsShorterThanTheirStencils) {
  for (const ShiftKind shift : local_shifts) {
    for (const Index cells : {1, 2, 5, 70}) {
      for (int dimension = 1; dimension <= 2; ++dimension) {
        Flight flight(dimension, cells, Boundary::periodic, shift);
        const double before = test::total(flight.domain, test::field_of(flight.domain, ripple));
        EXPECT_NEAR(test::total(flight.domain, flight.fly(ripple, 7.7, 4)) / before, 1, 1e-13);
      }
    }
  }
}

TEST(ParallelBoundaries, WhatReachesAnOpenFaceLeaves) {
  const auto moving = [](const Point& x, const Point& k) {
    return k[0] == 0 ? 0 : std::exp(-2 * (x[0] * x[0] + x[1] * x[1]));
  };
  for (const ShiftKind shift : local_shifts) {
    for (int dimension = 1; dimension <= 2; ++dimension) {
      Flight flight(dimension, 40, Boundary::zero, shift);
      const auto nothing = [](const Point&, const Point&) { return 0.0; };
      EXPECT_LT(test::distance(flight.domain, flight.fly(moving, 0.37, 50), nothing), 1e-7);
      EXPECT_LT(test::distance(flight.domain, flight.fly(moving, 1e3), nothing), 1e-7);
    }
  }
}

TEST(ParallelBoundaries, EachRowIsFedByItsUpstreamFace) {
  for (const ShiftKind shift : local_shifts) {
    for (int axis = 0; axis < 3; ++axis) {
      Flight flight(3, 6, Boundary::inflow, shift);
      // Flight along one axis, with feeds that vary across the other two.
      flight.settings.velocity = [=](const Point& k) {
        Point velocity{};
        velocity[axis] = k[axis] + 0.5;
        return velocity;
      };
      const auto feed = [=](const Point& x, const Point& k) {
        return k[axis] + x[(axis + 1) % 3] + 10 * x[(axis + 2) % 3];
      };
      flight.settings.feeds[axis][0] = feed;  // the other face keeps its initial values
      const auto start = [](const Point& x, const Point&) { return x[0] + 2 * x[1] + 3 * x[2]; };
      const auto steady = [&](Point x, const Point& k) {
        if (k[axis] + 0.5 > 0) return feed(x, k);
        x[axis] = pi;
        return start(x, k);
      };
      EXPECT_LT(test::distance(flight.domain, flight.fly(start, 3.1, 60), steady), 1e-9);
    }
  }
}

TEST(ParallelBoundaries, ABlockThatIsShiftedInSlabsIsFedOnEveryFace) {
  for (const ShiftKind shift : {ShiftKind::spline, ShiftKind::lagrange}) {
    for (int axis = 0; axis < 3; ++axis) {
      Flight flight(3, 34, Boundary::inflow, shift);
      flight.settings.velocity = [=](const Point& /*k*/) {
        Point velocity{};
        velocity[axis] = 1;
        return velocity;
      };
      const auto feed = [=](const Point& x, const Point& /*k*/) {
        return x[(axis + 1) % 3] + 10 * x[(axis + 2) % 3];
      };
      flight.settings.feeds[axis][0] = feed;
      EXPECT_LT(test::distance(flight.domain, flight.fly(ripple, 3.1, 10), feed), 1e-9);
    }
  }
}

TEST(ParallelTransport, SumsTermsWithTheirOwnLags) {
  for (const ShiftKind shift : {ShiftKind::spline, ShiftKind::lagrange, ShiftKind::fourier}) {
    // In 3D such a block is shifted in slabs.
    for (int dimension = 1; dimension <= 3; ++dimension) {
      Flight flight(dimension, 64, Boundary::periodic, shift);
      const auto moved = [](const Point& x, const Point& k, double lag) {
        return ripple({x[0] - k[0] * lag, x[1] - k[1] * lag, x[2] - k[2] * lag}, k);
      };
      Field a = test::field_of(flight.domain, ripple);
      const Field b = test::field_of(flight.domain, ripple);
      Transport(flight.domain, flight.settings, Planning::estimate, a)
          .combine(a, {{1, &a, 0.3}, {2, &b, 0.3}, {-1, &a, 0.7}, {0.5, &b, 0}});
      const auto exact = [&](const Point& x, const Point& k) {
        return 3 * moved(x, k, 0.3) - moved(x, k, 0.7) + 0.5 * moved(x, k, 0);
      };
      EXPECT_LT(test::distance(flight.domain, a, exact), 2e-5);
    }
  }
}

}  // namespace
}  // namespace wigner

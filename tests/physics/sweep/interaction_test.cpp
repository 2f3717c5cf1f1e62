#include "physics/sweep/interaction.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <numeric>

#include "physics/potentials/barrier.hpp"
#include "physics/potentials/potentials.hpp"
#include "physics/terms/poisson.hpp"
#include "support/fields.hpp"

namespace wigner {
namespace {

constexpr double test_hbar = 0.7;

struct Bench {
  explicit Bench(const Grid& grid)
      : domain(grid, Communicator::world(), clock), sweep(domain, Planning::estimate) {}

  Field theta(const Potentials& potentials, const PhaseFunction& w, double time = 0,
              const Operators& operators = {}) {
    Field field = test::field_of(domain, w);
    make_interaction(sweep, potentials, test_hbar, operators, 0)->rate(field, time, field, nullptr);
    return field;
  }

  PhaseClock clock;
  Domain domain;
  TileSweep sweep;
};

double blob(const Point& x, const Point& k) {
  return (1 + 0.3 * std::sin(x[0] + x[1])) *
         std::exp(-std::pow(k[0] - 0.4, 2) - 1.5 * k[1] * k[1] - k[2] * k[2]);
}

double skew_potential(const Point& x, double /*time*/) {
  return std::sin(x[0] + 0.2) * std::cos(x[1] - x[2]) + 0.1 * x[0] * x[0] * x[1];
}

TEST(ParallelTheta, EqualsTheDirectSum) {
  const Axis x{-2, 2, 4, false};
  for (const Grid& grid : {Grid{Mesh({{-2, 2, 20, false}}), Mesh({{-3, 4, 24, true}})},
                           Grid{Mesh({x, x}), Mesh({{-3, 4, 7, true}, {-3, 3, 5, true}})}}) {
    Bench bench(grid);
    const auto direct = [&](const Point& at, const Point& k) {
      double sum = 0;
      for (Index mode = 0; mode < grid.k.size(); ++mode) {
        const MultiIndex index = grid.k.unflatten(mode);
        if (grid.k[0].is_nyquist(index[0])) continue;
        Point eta{};
        for (int a = 0; a < grid.dimension(); ++a) eta[a] = grid.k[a].frequency(index[a]);
        const double difference = skew_potential({at[0] + eta[0] / 2, at[1] + eta[1] / 2, 0}, 0) -
                                  skew_potential({at[0] - eta[0] / 2, at[1] - eta[1] / 2, 0}, 0);
        for (Index node = 0; node < grid.k.size(); ++node) {
          const Point other = grid.k.point(node);
          sum -= difference * blob(at, other) *
                 std::sin(eta[0] * (k[0] - other[0]) + eta[1] * (k[1] - other[1]));
        }
      }
      return sum / test_hbar / static_cast<double>(grid.k.size());
    };
    EXPECT_LT(
        test::distance(bench.domain, bench.theta({function_potential(skew_potential, false)}, blob),
                       direct),
        1e-13);
  }
}

TEST(ParallelTheta, IsTheClassicalForceOfAQuadraticPotential) {
  Bench bench({Mesh({{-2, 2, 20, false}}), Mesh({{-7, 7, 64, true}})});
  const auto well =
      function_potential([](const Point& x, double) { return 1.5 * x[0] * x[0]; }, false);
  // ħ dk/dt = −V', so ∂t w = (V'/ħ) ∂k w.
  const auto classical = [](const Point& x, const Point& k) {
    return 3 * x[0] / test_hbar * -2 * (k[0] - 0.4) * blob(x, k);
  };
  EXPECT_LT(test::distance(bench.domain, bench.theta({well}, blob), classical), 1e-12);
}

Grid small_cube(int dimension, bool periodic) {
  const std::vector<Axis> space{
      {0, 2 * pi, 26, periodic}, {0, 2 * pi, 21, periodic}, {0, 2 * pi, 19, periodic}};
  const std::vector<Axis> waves{{-3, 3, 18, true}, {-1, 2, 5, true}, {-3, 3, 4, true}};
  return {Mesh({space.begin(), space.begin() + dimension}),
          Mesh({waves.begin(), waves.begin() + dimension})};
}

TEST(ParallelTheta, OfADrivenPotentialMatchesTheFrozenOneWithFewEvaluations) {
  for (int dimension = 1; dimension <= 3; ++dimension) {
    Bench bench(small_cube(dimension, false));
    double evaluations = 0;
    const auto moving = [&](const Point& x, double time) {
      evaluations += 1;
      return skew_potential({x[0] - time, x[1], x[2]}, 0);
    };
    const Field driven = bench.theta({function_potential(moving, true)}, blob, 0.8);
    const auto cells = static_cast<double>(bench.domain.grid.cells());
    EXPECT_LT(bench.domain.communicator.sum(evaluations), cells * (dimension == 1 ? 0.6 : 0.4));
    const auto frozen = [&](const Point& x, double) { return moving(x, 0.8); };
    EXPECT_LT(test::distance(bench.domain, driven,
                             bench.theta({function_potential(frozen, false)}, blob)),
              1e-8);
  }
}

TEST(ParallelTheta, OfAPeriodicChargeWaveIsSpectrallyAccurate) {
  for (int dimension = 1; dimension <= 3; ++dimension) {
    Bench bench(small_cube(dimension, true));
    const Point q{11, dimension > 1 ? -9.0 : 0, dimension > 2 ? 8.0 : 0};  // near Nyquist
    const auto wave = [&](const Point& x) {
      return std::cos(q[0] * x[0] + q[1] * x[1] + q[2] * x[2] + 1);
    };
    const auto w = [&](const Point& x, const Point& k) { return (1 + wave(x)) * blob({}, k); };
    const Grid& grid = bench.domain.grid;
    double density = 0;
    for (Index k = 0; k < grid.k.size(); ++k)
      density += grid.k_weight() * blob({}, grid.k.point(k));
    const double stiffness = std::inner_product(q.begin(), q.end(), q.begin(), 0.0);

    const PoissonProblem poisson{[&](const Point&, double) { return density; },
                                 [](const Point&, double) { return 1.0; }, stiffness / density};
    Operators operators;
    Model model;
    model.grid = grid;
    model.terms = {poisson_term(poisson)};
    model.terms.front().build(
        {model, bench.sweep, bench.sweep.layout(), bench.domain.make_field(), 0, 0, {}}, operators);
    const auto exact = function_potential([&](const Point& x, double) { return wave(x); }, false);
    EXPECT_LT(
        test::distance(bench.domain, bench.theta({}, w, 0, operators), bench.theta({exact}, w)),
        1e-9);
  }
}

TEST(Barrier, SineIntegralMatchesSimpsonsRule) {
  for (const double x : {0.3, 3.99, 4.01, -9.0, 60.0, 400.0}) {
    constexpr int panels = 200000;
    double sum = 1 + std::sin(x) / x;
    for (int i = 1; i < panels; ++i)
      sum += (i % 2 == 1 ? 4 : 2) * std::sin(x * i / panels) / (x * i / panels);
    EXPECT_NEAR(sine_integral(x), sum * x / panels / 3, 1e-12) << x;
  }
}

TEST(Barrier, IsASharpBoxAsGivenAndRepeatsOnARing) {
  const Axis k{-20, 20, 8, true};
  const Grid grid{Mesh({{0, 10, 10, true}, {0, 10, 10, false}}), Mesh({k, k})};
  const auto box = barrier_potential({{Interval{1, 4}, Interval{2, 8}}, 0.5}, grid, 2);
  const PointProduct points{{{{0, 1, 2.5, 12.5}, {5, 15}, {0}}}};
  std::vector<double> given(8);
  box->add_as_given(points, 0, given);
  EXPECT_EQ(given, (std::vector<double>{0, 0, 0.25, 0, 0.5, 0, 0.5, 0}));
  const std::vector<double> seen = sample({box}, points, 0);
  for (std::size_t i = 0; i < seen.size(); ++i) EXPECT_NEAR(seen[i], given[i], 0.01);
}

}  // namespace
}  // namespace wigner

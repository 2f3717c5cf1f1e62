#include "poisson/poisson.hpp"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <cmath>
#include <csignal>
#include <random>

#include "parallel/redistribution.hpp"
#include "wigner/errors.hpp"

namespace wigner {
namespace {

using testing::HasSubstr;
using testing::ThrowsMessage;
using Field = std::vector<double>;
using Options = std::vector<std::string>;
using Kind = PoissonFace::Kind;

/// Takes and gives functions on all of the mesh.
struct WholeSolver {
  WholeSolver(const Mesh& mesh, const PoissonProblem& problem, const Options& options = {},
              const Communicator& ranks = Communicator::world())
      : slabs(mesh, ranks), solver(make_poisson_solver(slabs, problem, options)) {}

  Field solve(const Field& density, double time = 0) {
    const Range nodes = slabs.nodes();
    Field potential(nodes.size());
    energy = solver->solve(std::span(density).subspan(nodes.begin, nodes.size()), time, potential);
    const Region whole = Region::all_of(slabs.mesh);
    return redistribute(slabs.all, whole, slabs.own, potential, whole);
  }

  Slabs slabs;
  std::unique_ptr<PoissonSolver> solver;
  double energy = 0;
};

Field solved(const Mesh& mesh, const PoissonProblem& problem, const Field& density,
             const Options& options = {}, const Communicator& ranks = Communicator::world(),
             double time = 0) {
  return WholeSolver(mesh, problem, options, ranks).solve(density, time);
}

double largest_difference(const Field& a, const Field& b) {
  double largest = 0;
  for (std::size_t i = 0; i < a.size(); ++i) {
    if (std::isnan(a[i] - b[i])) return HUGE_VAL;
    largest = std::max(largest, std::abs(a[i] - b[i]));
  }
  return largest;
}

double largest(const Field& a) { return largest_difference(a, Field(a.size())); }

Field noise(const Mesh& mesh, unsigned seed = 1) {
  std::mt19937 generator(seed);
  Field values(mesh.size());
  for (double& value : values) value = std::uniform_real_distribution(0.0, 1.0)(generator);
  return values;
}

/// Fourth-order differences, exact to 1e-9 for the functions here.
SpaceFunction derivative(const SpaceFunction& f, int axis) {
  return [=](const Point& x, double t) {
    const auto at = [&](double shift) {
      Point y = x;
      y[axis] += shift;
      return f(y, t);
    };
    const double h = 1e-3;
    return (8 * (at(h) - at(-h)) - at(2 * h) + at(-2 * h)) / (12 * h);
  };
}

/// A problem with a known solution. Each axis is "pp" (periodic) or two of d and n (the faces).
struct Manufactured {
  Manufactured(const Options& ends, Index cells, bool uniform = false) {
    std::vector<Axis> axes;
    for (const std::string& end : ends) axes.push_back({0, 2 * pi, cells, end == "pp"});
    mesh = Mesh(axes);
    const auto phase = [=](const Point& x) {
      double sum = 0.3;
      for (std::size_t a = 0; a < ends.size(); ++a) sum += (ends[a] == "pp" ? 1 : 0.6) * x[a];
      return sum;
    };
    exact = [=](const Point& x, double t) { return (1 + t) * std::exp(0.5 * std::sin(phase(x))); };
    problem.permittivity = [=](const Point& x, double) {
      return uniform ? 3 : 3 + std::cos(phase(x) + 1);
    };
    problem.background = [](const Point& x, double) { return 2 + std::cos(x[0]); };
    problem.coulomb = 1.7;
    for (int axis = 0; axis < mesh.dimension(); ++axis) {
      for (const int side : {0, 1}) {
        problem.faces[axis][side] = ends[axis][side] == 'n'
                                        ? PoissonFace{Kind::neumann, derivative(exact, axis)}
                                        : PoissonFace{Kind::dirichlet, exact};
        floating &= ends[axis][side] != 'd';
      }
    }
  }

  Field density(double time) const {
    Field n = mesh.sample(problem.background, 0);
    for (int axis = 0; axis < mesh.dimension(); ++axis) {
      const auto flux = [&, slope = derivative(exact, axis)](const Point& x, double t) {
        return problem.permittivity(x, t) * slope(x, t);
      };
      const Field divergence = mesh.sample(derivative(flux, axis), time);
      for (std::size_t i = 0; i < n.size(); ++i) n[i] -= divergence[i] / problem.coulomb;
    }
    return n;
  }

  double trapezoid_mean(const Field& values) const {
    double sum = 0;
    for (Index i = 0; i < mesh.size(); ++i) {
      double weight = 1;
      for (int a = 0; a < mesh.dimension(); ++a) {
        const bool end = !mesh[a].periodic && mesh.unflatten(i)[a] % mesh[a].cells == 0;
        weight *= (end ? 0.5 : 1) / static_cast<double>(mesh[a].cells);
      }
      sum += weight * values[i];
    }
    return sum;
  }

  double error() const {
    const double time = 0.5;
    Field expected = mesh.sample(exact, time);
    const double mean = floating ? trapezoid_mean(expected) : 0;
    for (double& value : expected) value -= mean;
    const Field potential = solved(mesh, problem, density(time), {}, Communicator::world(), time);
    return largest_difference(potential, expected);
  }

  Mesh mesh;
  PoissonProblem problem;
  SpaceFunction exact;
  bool floating = true;
};

TEST(Poisson, IsOfSecondOrderInEachDimension) {
  const std::vector<Options> cases{{"dd"},
                                   {"dn"},
                                   {"nd"},
                                   {"nn"},
                                   {"pp"},
                                   {"dd", "dd"},
                                   {"nd", "dn"},
                                   {"pp", "nd"},
                                   {"nn", "pp"},
                                   {"pp", "pp"},
                                   {"dd", "dd", "dd"},
                                   {"dn", "pp", "nn"}};
  for (const Options& ends : cases) {
    const Index cells = ends.size() == 1 ? 100 : ends.size() == 2 ? 29 : 13;
    const double coarse = Manufactured(ends, cells).error();
    const double fine = Manufactured(ends, 2 * cells).error();
    const std::string name = testing::PrintToString(ends);
    std::cout << name << ": error " << fine << ", order " << std::log2(coarse / fine) << '\n';
    EXPECT_NEAR(std::log2(coarse / fine), 2, 0.1) << name;
  }
}

TEST(Poisson, IsSpectralOnAPeriodicDomain) {
  EXPECT_LT(Manufactured({"pp"}, 20, true).error(), 1e-8);
  EXPECT_LT(Manufactured({"pp", "pp"}, 19, true).error(), 1e-8);
  EXPECT_LT(Manufactured({"pp", "pp", "pp"}, 18, true).error(), 1e-8);
}

TEST(Poisson, SpectralSolveAndEnergyMatchAPlaneWave) {
  for (const Index cells : {8, 9}) {
    const Mesh mesh({{0, 2 * pi, 6, true}, {1, 1 + pi, cells, true}});
    const auto wave = [](const Point& x, double) { return std::cos(x[0] - 4 * x[1]); };
    const PoissonProblem problem{{}, [](const Point&, double) { return 2.0; }, 3};
    Field density = mesh.sample(wave, 0);
    Field expected = density;
    for (double& n : density) n += 5;
    const double amplitude = 3.0 / (2 * 17);
    for (double& v : expected) v *= amplitude;
    WholeSolver solver(mesh, problem);
    EXPECT_LT(largest_difference(solver.solve(density), expected), 1e-14);
    EXPECT_NEAR(solver.energy, 2 * 17 * amplitude * amplitude * pi * pi / 6, 1e-14);
  }
}

TEST(Poisson, TwoDielectricsShareABiasAsCapacitorsInSeries) {
  const Mesh mesh({{0, 3, 30, false}, {0, 2, 7, true}});
  PoissonProblem problem{{}, [](const Point& x, double) { return x[0] < 1 ? 2.0 : 12.0; }, 4};
  problem.faces[0][1].value = [](const Point&, double) { return 1.0; };
  WholeSolver solver(mesh, problem);
  const Field potential = solver.solve(Field(mesh.size()));
  const double capacitance = 1 / (1.0 / 2 + 2.0 / 12);
  EXPECT_NEAR(potential[mesh.flatten({10, 3})], capacitance / 2, 1e-12);
  EXPECT_NEAR(solver.energy, 2 * capacitance / (2 * 4), 1e-12);
}

TEST(Poisson, MultigridNeedsFewIterationsOnAwkwardMeshes) {
  const std::vector<Mesh> meshes{Mesh({{0, 1, 128, false}, {0, 1, 128, false}}),
                                 Mesh({{0, 1, 127, false}, {0, 1, 101, true}}),
                                 Mesh({{0, 100, 65, false}, {0, 1, 67, false}}),
                                 Mesh({{0, 1, 997, false}, {0, 1e-4, 1, false}}),
                                 Mesh({{0, 1, 23, true}, {0, 5, 17, false}, {0, 1, 19, false}})};
  for (const Mesh& mesh : meshes) {
    for (const Kind kind : {Kind::dirichlet, Kind::neumann}) {
      PoissonProblem problem{{}, [](const Point& x, double) { return x[0] < 0.4 ? 1.0 : 13.0; }};
      for (auto& faces : problem.faces) faces = {PoissonFace{Kind::neumann}, {Kind::neumann}};
      problem.faces[0][0].kind = kind;
      EXPECT_NO_THROW(solved(mesh, problem, noise(mesh), {"-ksp_max_it", "20"})) << mesh.size();
    }
  }
}

TEST(ParallelPoisson, TinyMeshesAgreeWithADirectSolve) {
  const PoissonProblem problem{{}, [](const Point& x, double) { return 2 + x[0] + x[1]; }};
  for (const Index cells : {1, 2, 3}) {
    for (const bool periodic : {false, true}) {
      const Axis tiny{0, 1, cells, periodic};
      const Axis wide{0, 1, 150, false};
      for (const Mesh& mesh : {Mesh({tiny, wide}), Mesh({wide, tiny, tiny})}) {
        const Field direct =
            solved(mesh, problem, noise(mesh), {"-pc_type", "lu"}, Communicator::self());
        EXPECT_LT(largest_difference(solved(mesh, problem, noise(mesh)), direct), 1e-12);
      }
      EXPECT_LT(largest(solved(Mesh({tiny}), problem, noise(Mesh({tiny})))), 1);
    }
  }
}

TEST(ParallelPoisson, AgreesWithOneRank) {
  const std::vector<std::pair<Options, Index>> cases{
      {{"dn"}, 1000},     {{"pp", "dn"}, 79},       {{"nn", "nn"}, 80},      {{"dd", "pp"}, 65},
      {{"pp", "pp"}, 82}, {{"nd", "pp", "dd"}, 19}, {{"pp", "pp", "pp"}, 19}};
  for (const auto& [ends, cells] : cases) {
    for (const bool uniform : {false, true}) {
      const Manufactured made(ends, cells, uniform);
      EXPECT_EQ(poisson_team_size(made.mesh, 3), cells == 1000 ? 1 : cells == 65 ? 2 : 3);
      WholeSolver alone(made.mesh, made.problem, {}, Communicator::self());
      WholeSolver shared(made.mesh, made.problem);
      const Field expected = alone.solve(noise(made.mesh));
      EXPECT_LT(largest_difference(shared.solve(noise(made.mesh)), expected),
                1e-12 * largest(expected))
          << cells;
      EXPECT_NEAR(shared.energy / alone.energy, 1, 1e-11) << cells;
    }
  }
}

TEST(ParallelPoisson, ForgetsEarlierSolves) {
  const Manufactured made({"dn", "pp"}, 80);
  WholeSolver solver(made.mesh, made.problem);
  solver.solve(noise(made.mesh, 2), 3);
  EXPECT_EQ(solver.solve(noise(made.mesh)), solved(made.mesh, made.problem, noise(made.mesh)));
}

TEST(ParallelPoisson, AnUnconvergedSolveFailsOnEveryRank) {
  for (const Manufactured& made : {Manufactured({"dd"}, 64), Manufactured({"dd", "nn"}, 65)}) {
    const auto attempt = [&](const Options& options) {
      return [&, options] { solved(made.mesh, made.problem, noise(made.mesh), options); };
    };
    EXPECT_THAT(attempt({"-ksp_max_it", "1"}),
                ThrowsMessage<RunError>(HasSubstr("DIVERGED_ITS after 1 iteration")));
    EXPECT_THAT(attempt({"-ksp_type", "preonly", "-pc_type", "jacobi"}),
                ThrowsMessage<RunError>(HasSubstr("residual is still large")));
    EXPECT_NO_THROW(attempt({"-ksp_type", "gmres", "-pc_type", "gamg", "-ksp_rtol", "1e-8"})());
  }
}

TEST(ParallelPoisson, NeverReturnsANaN) {
  for (const char* ends : {"dd", "pp"}) {
    const Manufactured made({ends}, 16, true);
    Field density = noise(made.mesh);
    density[3] = NAN;
    EXPECT_THAT([&] { solved(made.mesh, made.problem, density); },
                ThrowsMessage<RunError>(HasSubstr("not finite")));
  }
  Manufactured made({"dd"}, 16);
  made.problem.faces[0][1].value = [](const Point&, double t) { return 1 / t; };
  EXPECT_THAT([&] { solved(made.mesh, made.problem, noise(made.mesh)); },
              ThrowsMessage<RunError>(HasSubstr("poisson.x_max.value")));
}

TEST(ParallelPoisson, RefusesOptionsThatDoNothing) {
  const auto attempt = [](const char* ends, const Options& options) {
    return [=] {
      const Manufactured made({ends, ends}, 65, true);
      make_poisson_solver({made.mesh, Communicator::world()}, made.problem, options);
    };
  };
  EXPECT_THAT(attempt("dd", {"-ksp_maxit", "5"}),
              ThrowsMessage<InputError>(HasSubstr("-ksp_maxit")));
  EXPECT_THAT(attempt("dd", {"-ksp_type", "gmers"}), ThrowsMessage<InputError>(HasSubstr("gmers")));
  EXPECT_THAT(attempt("dd", {"-ksp_max_it", "few"}), ThrowsMessage<InputError>(HasSubstr("few")));
  EXPECT_THAT(attempt("dd", {"-ksp_max_it", "5", "6"}),
              ThrowsMessage<InputError>(HasSubstr("'6'")));
  EXPECT_THAT(attempt("pp", {"-ksp_max_it", "5"}), ThrowsMessage<InputError>(HasSubstr("FFT")));
  EXPECT_NO_THROW(attempt("dd", {"-mg_levels_pc_type", "jacobi", "-ksp_converged_reason"})());
}

TEST(ParallelPoisson, RefusesAPermittivityThatIsNotPositive) {
  for (const double bad : {0.0, -1.0, std::nan(""), HUGE_VAL}) {
    for (const bool periodic : {false, true}) {
      const Mesh mesh({{0, 1, 8, periodic}});
      const PoissonProblem problem{{},
                                   [=](const Point& x, double) { return x[0] > 0.5 ? bad : 1; }};
      EXPECT_THAT([&] { solved(mesh, problem, noise(mesh)); },
                  ThrowsMessage<InputError>(HasSubstr("permittivity")));
    }
  }
}

TEST(Poisson, LeavesSignalsToTheProgram) {
  const Mesh mesh({{0, 1, 8, false}});
  solved(mesh, {}, noise(mesh));
  struct sigaction action {};
  sigaction(SIGTERM, nullptr, &action);
  EXPECT_EQ(action.sa_handler, SIG_DFL);
}

}  // namespace
}  // namespace wigner

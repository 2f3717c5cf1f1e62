#include <fmt/format.h>
#include <fmt/ranges.h>
#include <gtest/gtest.h>

#include <cstdlib>

#include "kernels/instruction_sets.hpp"
#include "stepping/small_run.hpp"

namespace wigner::test {
namespace {

/// A tiny problem with sizes that no rank count divides, and all kinds of potential.
Settings tiny(int dimension, const std::string& boundary) {
  const std::vector<Settings> grids{
      {"grid.x.cells=21", "grid.kx.cells=13",
       "initial={type='packet',center=[1],width=3,wavevector=[1]}"},
      {"grid.x.cells=8", "grid.kx.cells=2", "grid.y={min=-4,max=4,cells=6}",
       "grid.ky={min=-2,max=2,cells=2}", "boundary.y=" + boundary,
       "initial={type='expression',w='exp(-(x^2 + y*kx)/64)'}"},
      {"grid.x.cells=3", "grid.kx={min=-2,max=3,cells=3}", "grid.y={min=-4,max=4,cells=2}",
       "grid.ky={min=-2,max=2,cells=4}", "grid.z={min=-4,max=4,cells=5}",
       "grid.kz={min=-2,max=2,cells=3}", "boundary.y=periodic", "boundary.z=" + boundary,
       "initial={type='superposition',packets=[{center=[1,0,1],width=1,wavevector=[1,0,0]}, {}]}",
       "initial.packets[1]={center=[0,1,0],width=2,wavevector=[0,0,1]}"}};
  return grids[dimension - 1] + Settings{"boundary.x=" + boundary, "time.end=0.2", "time.step=0.05",
                                         "potential.expression=sin(x - t)",
                                         "potential.barrier=[{x=[0, 2], height=0.5}]"};
}

std::vector<Settings> allowed_pairings(int dimension) {
  std::vector<Settings> pairings;
  for (const std::string scheme : {"adams", "adams-pc", "strang", "split4"}) {
    for (const std::string shift : {"spline", "lagrange", "fourier", "linear", "upwind"}) {
      for (const std::string boundary : {"zero", "periodic", "inflow"}) {
        for (const std::string model : {"", "relaxation", "fokker-planck"}) {
          if ((shift == "fourier" && boundary != "periodic") ||
              (scheme == "split4" && !model.empty()))
            continue;
          Settings& settings =
              pairings.emplace_back(tiny(dimension, boundary) +
                                    Settings{"method.scheme=" + scheme, "method.shift=" + shift});
          if (!model.empty())
            settings = settings + Settings{"collisions.model=" + model, "collisions.tau=3"};
        }
      }
    }
  }
  return pairings;
}

const Settings in_single{"method.precision=single"};

/// What a few steps may round a w of order one by.
double rounding_of(const Problem& problem) {
  return problem.method.precision == Precision::single ? 1e-5 : 1e-12;
}

/// In each layout, or in every `stride`-th one from `first`.
void expect_answer_of_one_rank(const Settings& settings, std::size_t first = 0,
                               std::size_t stride = 1) {
  const Problem problem = SmallRun::read(settings, Communicator::self());
  const std::vector<Layout> layouts = all_layouts(problem.grid.x, Communicator::world().size());
  if (first >= layouts.size()) return;
  SmallRun alone(problem, {}, Communicator::self());
  for (std::size_t i = first; i < layouts.size(); i += stride) {
    SmallRun shared(problem, layouts[i]);
    EXPECT_LT(shared.distance_to(alone), rounding_of(problem))
        << fmt::format("layout {}: {}", layouts[i].name(max_dimension), fmt::join(settings, " "));
  }
}

TEST(ParallelAgreement, EveryAllowedPairingGivesTheAnswerOfOneRank) {
  // Past three ranks the pairings take turns at the layouts, since the ranks share few cores.
  const bool takes_all = Communicator::world().size() <= 3 || std::getenv("WIGNER_FULL") != nullptr;
  const std::size_t stride = takes_all ? 1 : 17;
  for (int dimension = 1; dimension <= 3; ++dimension) {
    const std::vector<Settings> pairings = allowed_pairings(dimension);
    for (std::size_t i = 0; i < pairings.size(); ++i) {
      expect_answer_of_one_rank(pairings[i], i % stride, stride);
      if (i % 5 == 0) expect_answer_of_one_rank(pairings[i] + in_single, i % stride, stride);
    }
  }
}

TEST(ParallelAgreement, SoDoesAllThatPairingsLeaveOut) {
  // Blocks that are wider than the splines' tails and the reach of η, and slabs for Poisson.
  const Settings wide{"grid.x.cells=96", "grid.y.cells=45", "method.shift=lagrange",
                      "time.end=0.1"};
  const Settings sloping{"inflow.y_min.w=exp(-x^2/9)", "inflow.x_max.w=cos(y/3)"};
  const std::vector<Settings> cases{
      tiny(1, "zero") + Settings{"grid.x.cells=300", "method.shift=spline", "absorber.width=5"},
      tiny(1, "periodic") + Settings{"grid.x.cells=200", "poisson.background=0"},
      tiny(1, "inflow") +
          Settings{"method.shift=lagrange", "method.order=5", "poisson.background=0"},
      tiny(2, "periodic") + wide + Settings{"poisson.background=0", "absorber.width=2"},
      tiny(2, "periodic") + wide + Settings{"poisson.permittivity=2 + cos(pi*x/8)"},
      tiny(2, "inflow") + wide + sloping + Settings{"poisson.x_max.value=t*y"},
      tiny(3, "periodic") + Settings{"grid.x.cells=18", "grid.y.cells=15", "grid.z.cells=15",
                                     "grid.kx.cells=1", "grid.ky.cells=2", "time.end=0.05",
                                     "method.scheme=strang", "method.shift=linear",
                                     "poisson.background=0"},
      // Rows so large that they are shifted in slabs.
      tiny(3, "inflow") + sloping +
          Settings{"grid.x.cells=19", "grid.y.cells=31", "grid.z.cells=33", "grid.kx.cells=2",
                   "grid.ky.cells=2", "grid.kz.cells=1", "method.scheme=adams-pc", "method.order=2",
                   "potential={expression='sin(x)'}", "method.shift=lagrange", "time.end=0.1",
                   "boundary.y=inflow"},
      tiny(3, "inflow") + Settings{"method.shift=lagrange", "inflow.z_min.w=exp(-x^2/9 - y)"}};
  for (const Settings& settings : cases) expect_answer_of_one_rank(settings);
}

const Settings open_system{
    "environment={friction_k=0.1, friction_x=0.2, diffusion_k=0.1, diffusion_x=0.2}",
    "environment.dephasing=(1 + sin(x))*eta^2"};

TEST(ParallelAgreement, SoDoBathsFieldsBandsAndTheClassicalLimit) {
  const Settings classical{"physics.classical=true", "potential.barrier=[]",
                           "poisson.background=0"};
  for (const std::string scheme : {"adams", "strang"}) {
    for (int dimension = 1; dimension <= 3; ++dimension) {
      const Settings method = open_system + Settings{"method.scheme=" + scheme};
      const Settings open = tiny(dimension, "zero") + method + Settings{"method.shift=lagrange"};
      const Settings ring = tiny(dimension, "periodic") + method;
      expect_answer_of_one_rank(open + Settings{"environment.diffusion_xk=0.05"});
      expect_answer_of_one_rank(ring + Settings{"physics.dispersion=sqrt(1 + kx^2)"});
      expect_answer_of_one_rank(ring + classical);
      if (dimension == 1) continue;
      expect_answer_of_one_rank(open + Settings{dimension == 2
                                                    ? "physics.magnetic_field=1"
                                                    : "physics.magnetic_field=[0.3, -0.5, 0.4]"});
    }
  }
}

TEST(ParallelAgreement, ShiftsMayBeLongerThanABlockOrTheDomain) {
  for (const std::string boundary : {"zero", "periodic", "inflow"}) {
    for (const std::string shift : {"spline", "lagrange", "upwind"}) {
      for (int dimension = 1; dimension <= 2; ++dimension) {
        expect_answer_of_one_rank(tiny(dimension, boundary) +
                                  Settings{"method.scheme=strang", "method.shift=" + shift,
                                           "time.step=3.1", "time.end=6.2"});
      }
    }
  }
}

TEST(ParallelAgreement, MassIsConservedOnAPeriodicDomain) {
  for (const std::string scheme : {"adams", "adams-pc", "strang"}) {
    for (const std::string shift : {"spline", "lagrange", "fourier"}) {
      const Settings settings{"method.scheme=" + scheme,
                              "method.shift=" + shift,
                              "grid.x.cells=50",
                              "potential.expression=2*exp(-x^2)",
                              "method.coherence_absorber=1",
                              "collisions={model='relaxation', tau=1}"};
      EXPECT_NEAR(SmallRun(settings).mass(), 1, 1e-12) << scheme << " " << shift;
    }
  }
}

/// Reaches every kernel, on lines long enough for their unrolled loops.
std::vector<Settings> kernel_workouts() {
  const Settings line{"grid.x.cells=150", "grid.kx.cells=18", "absorber.width=3"};
  const Settings plane{"grid.x.cells=70", "grid.y.cells=18", "grid.kx.cells=10"};
  return {
      tiny(1, "zero") + line +
          Settings{"method.shift=spline", "collisions={model='relaxation',tau=1}"},
      tiny(1, "periodic") + line + Settings{"method.scheme=split4"},
      tiny(1, "periodic") + line +
          Settings{"physics.classical=true", "potential.barrier=[]", "physics.dispersion=cos(kx)"},
      tiny(1, "periodic") + line + open_system +
          Settings{"environment.diffusion_xk=0.05", "time.step=0.002", "time.end=0.008"},
      tiny(2, "zero") + plane + open_system +
          Settings{"method.shift=lagrange", "method.scheme=strang", "physics.magnetic_field=1"},
      tiny(2, "inflow") + plane +
          Settings{"method.shift=spline", "collisions={model='relaxation',tau=1}"},
      tiny(2, "periodic") + plane + Settings{"method.shift=lagrange", "poisson.background=0"},
      tiny(3, "zero") + Settings{"method.shift=lagrange", "method.scheme=strang", "grid.kz.cells=9",
                                 "collisions={model='fokker-planck',tau=1}"}};
}

std::vector<Settings> in_both_precisions(std::vector<Settings> cases) {
  for (const Settings& settings : std::vector(cases)) cases.push_back(settings + in_single);
  return cases;
}

TEST(ParallelAgreement, SinglePrecisionGivesTheAnswerOfDouble) {
  for (const Settings& settings : kernel_workouts()) {
    SmallRun exact(settings, Communicator::self());
    const Problem problem = SmallRun::read(settings + in_single, Communicator::self());
    for (const Layout& layout : all_layouts(problem.grid.x, Communicator::world().size())) {
      const double gap = SmallRun(problem, layout).distance_to(exact);
      EXPECT_LT(gap, rounding_of(problem)) << fmt::format("{}", fmt::join(settings, " "));
      EXPECT_GT(gap, 1e-9);
    }
  }
}

TEST(Agreement, EveryInstructionSetGivesTheScalarAnswer) {
  for (const Settings& settings : in_both_precisions(kernel_workouts())) {
    use_instruction_set("scalar");
    SmallRun scalar(settings);
    for (const std::string& name : instruction_sets()) {
      use_instruction_set(name);
      EXPECT_LT(SmallRun(settings).distance_to(scalar), rounding_of(scalar.solver.problem()))
          << name;
    }
  }
  use_instruction_set(instruction_sets().front());
}

TEST(ParallelAgreement, TermsOnSpreadTilesAgreeWithThoseOnDenseOnes) {
  // Nothing depends on y, so ky is a bystander, and only its 16 cells make the tile spread.
  for (const std::string scheme : {"adams", "strang"}) {
    const Settings settings =
        tiny(2, "periodic") + Settings{"method.scheme=" + scheme, "grid.kx.cells=32",
                                       "initial.w=exp(-x^2/16 - (kx - x/9)^2)",
                                       "collisions={model='relaxation', tau=0.5}"};
    SmallRun dense(settings);
    SmallRun spread(settings + Settings{"grid.ky.cells=16"});
    const Moments& expected = dense.solver.moments();
    const Moments& found = spread.solver.moments();
    const Range own = spread.solver.domain().columns;
    for (Index i = own.begin; i < own.end; ++i)
      EXPECT_NEAR(found.wavevector(0, i), expected.wavevector(0, i), 1e-12) << scheme;
  }
}

TEST(ParallelAgreement, ThreadsChangeNoBit) {
  const int usual = thread_count();
  for (const Settings& settings : in_both_precisions(kernel_workouts())) {
    const Problem problem = SmallRun::read(settings, Communicator::world());
    const std::vector<Layout> layouts = all_layouts(problem.grid.x, Communicator::world().size());
    for (const Layout& layout : {layouts.front(), layouts.back()}) {
      set_thread_count(3);
      SmallRun threaded(problem, layout);
      const Field& answer = threaded.solver.solution();
      set_thread_count(1);
      SmallRun single(problem, layout);
      EXPECT_EQ(distance(single.solver.domain(), single.solver.solution(), answer), 0);
    }
  }
  set_thread_count(usual);
}

/// The largest gap between a solver's moments and the sums over k of its solution, on one rank.
double gap_of_moments(Solver& solver) {
  const Grid& grid = solver.domain().grid;
  const Moments& moments = solver.moments();
  const Field& w = solver.solution();
  double gap = 0;
  for (Index column = 0; column < grid.x.size(); ++column) {
    const auto compare = [&](double moment, const auto& weight) {
      for (Index row = 0; row < grid.k.size(); ++row) {
        const double value = w.at(row, column);
        moment -= grid.k_weight() * value * weight(grid.k.point(row), value);
      }
      gap = std::isnan(moment) ? INFINITY : std::max(gap, std::abs(moment));
    };
    const Problem& problem = solver.problem();
    compare(moments.density(column), [](const Point&, double) { return 1; });
    compare(moments.square(column), [](const Point&, double value) { return value; });
    compare(moments.kinetic_energy(column),
            [&](const Point& k, double) { return problem.material.kinetic_energy(k); });
    compare(moments.at_k_edge(column), [&](const Point& k, double) {
      int edges = 0;
      for (int axis = 0; axis < grid.dimension(); ++axis)
        edges += k[axis] == grid.k[axis].min ? 1 : 0;
      return edges;
    });
    for (int axis = 0; axis < grid.dimension(); ++axis) {
      compare(moments.wavevector(axis, column), [&](const Point& k, double) { return k[axis]; });
      compare(moments.current(axis, column),
              [&](const Point& k, double) { return problem.transport.velocity(k)[axis]; });
    }
  }
  return gap;
}

TEST(Agreement, MomentsAreTheSumsOverKOfTheSolution) {
  std::vector<Settings> grids{tiny(1, "zero") + Settings{"grid.kx.cells=256"}};
  for (int dimension = 1; dimension <= 3; ++dimension) grids.push_back(tiny(dimension, "periodic"));
  for (const std::string& name : instruction_sets()) {
    use_instruction_set(name);
    for (const Settings& grid : in_both_precisions(grids)) {
      for (const std::string scheme : {"adams", "strang", "split4"}) {
        SmallRun run(grid + Settings{"method.scheme=" + scheme, "method.shift=lagrange",
                                     "method.coherence_absorber=2", "physics.mass=1.3"},
                     Communicator::self());
        EXPECT_LT(gap_of_moments(run.solver), rounding_of(run.solver.problem()))
            << name << ", " << scheme;
      }
    }
  }
  use_instruction_set(instruction_sets().front());
}

TEST(ParallelAgreement, LookingAtTheSolutionChangesNoBit) {
  for (const std::string scheme : {"adams", "adams-pc", "strang", "split4"}) {
    const Settings settings = tiny(1, "periodic") + Settings{"method.scheme=" + scheme};
    SmallRun blind(settings);
    for (const bool expects_looks : {true, false}) {
      Problem problem = blind.solver.problem();
      problem.looks_at_w_on_the_way = expects_looks;
      PhaseClock clock;
      Solver watched(problem, Communicator::world(), clock);
      while (watched.step() < problem.steps) {
        if (watched.step() % 4 == 2) watched.solution();
        if (watched.step() % 4 == 1) watched.let_go();
        watched.moments();
        if (watched.step() % 4 == 3) watched.solution();
        watched.advance();
      }
      watched.let_go();
      EXPECT_EQ(distance(watched.domain(), watched.solution(), blind.solver.solution()), 0)
          << scheme;
      const Range columns = watched.domain().columns;
      const Moments& found = watched.moments();
      const Moments& expected = blind.solver.moments();
      for (Index i = columns.begin; i < columns.end; ++i)
        EXPECT_EQ(found.square(i), expected.square(i));
    }
  }
}

}  // namespace
}  // namespace wigner::test

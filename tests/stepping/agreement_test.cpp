#include <fmt/format.h>
#include <gtest/gtest.h>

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

TEST(ParallelAgreement, EveryAllowedPairingGivesTheAnswerOfOneRank) {
  const Communicator world = Communicator::world();
  for (int dimension = 1; dimension <= 3; ++dimension) {
    const std::vector<Settings> pairings = allowed_pairings(dimension);
    // Past three ranks a sample will do: they share few cores.
    for (std::size_t i = 0; i<pairings.size(); i += world.size()> 3 ? 7 : 1) {
      SmallRun shared(pairings[i], world);
      SmallRun alone(pairings[i], Communicator::self());
      EXPECT_LT(shared.distance_to(alone), 1e-12) << fmt::format("{}", fmt::join(pairings[i], " "));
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
      tiny(2, "inflow") + plane +
          Settings{"method.shift=spline", "collisions={model='relaxation',tau=1}"},
      tiny(2, "periodic") + plane + Settings{"method.shift=lagrange", "poisson.background=0"},
      tiny(3, "zero") + Settings{"method.shift=lagrange", "method.scheme=strang", "grid.kz.cells=9",
                                 "collisions={model='fokker-planck',tau=1}"}};
}

TEST(Agreement, EveryInstructionSetGivesTheScalarAnswer) {
  for (const Settings& settings : kernel_workouts()) {
    use_instruction_set("scalar");
    SmallRun scalar(settings);
    for (const std::string& name : instruction_sets()) {
      use_instruction_set(name);
      EXPECT_LT(SmallRun(settings).distance_to(scalar), 1e-12) << name;
    }
  }
  use_instruction_set(instruction_sets().front());
}

TEST(ParallelAgreement, ThreadsChangeNoBit) {
  const int usual = thread_count();
  for (const Settings& settings : kernel_workouts()) {
    set_thread_count(3);
    SmallRun threaded(settings);
    const Field& answer = threaded.solver.solution();
    set_thread_count(1);
    SmallRun single(settings);
    EXPECT_EQ(distance(single.solver.domain(), single.solver.solution(), answer), 0);
  }
  set_thread_count(usual);
}

TEST(ParallelAgreement, LookingAtTheSolutionChangesNoBit) {
  for (const std::string scheme : {"adams", "adams-pc", "strang", "split4"}) {
    const Settings settings = tiny(1, "periodic") + Settings{"method.scheme=" + scheme};
    SmallRun blind(settings);
    PhaseClock clock;
    Solver watched(blind.solver.problem(), Communicator::world(), clock);
    while (watched.step() < watched.problem().steps) {
      if (watched.step() % 2 == 0) watched.solution();
      watched.moments();
      if (watched.step() % 3 == 0) watched.solution();
      watched.advance();
    }
    EXPECT_EQ(distance(watched.domain(), watched.solution(), blind.solver.solution()), 0) << scheme;
  }
}

}  // namespace
}  // namespace wigner::test

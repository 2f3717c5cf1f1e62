#include <gtest/gtest.h>

#include <array>
#include <cmath>

#include "stepping/small_run.hpp"

namespace wigner::test {
namespace {

/// Mass, energy and the integral of w².
std::array<double, 3> integrals(Solver& solver) {
  const Problem& problem = solver.problem();
  const Moments& moments = solver.moments();
  const std::vector<double> potential =
      sample(problem.potentials, PointProduct::nodes_of(solver.domain().block), solver.time());
  std::array<double, 3> sums{0, solver.mean_fields().energy(), 0};
  const double volume = problem.grid.x.cell_volume();
  for (Index i = 0; i < std::ssize(potential); ++i) {
    sums[0] += volume * moments.density(i);
    sums[1] += volume * (moments.kinetic_energy(i) + potential[i] * moments.density(i));
    sums[2] += volume * moments.square(i);
  }
  return sums;
}

TEST(Invariants, AreKeptExactlyWhereTheyAreDeclared) {
  const Settings trap{"potential.expression=x^2/2", "method.scheme=strang", "time.step=0.005",
                      "time.end=0.5"};
  for (const Settings& added :
       std::vector<Settings>{{},
                             {"potential.expression=(x - t)^2/2"},
                             {"physics.velocity=2*kx"},
                             {"physics.dispersion=sqrt(1 + kx^2)"},
                             {"physics.classical=true", "potential.expression=cos(x)"},
                             {"environment={friction_k=0.3, diffusion_k=0.3, diffusion_x=0.3}"},
                             {"environment.dephasing=eta^2"},
                             {"environment.dephasing=1"},
                             {"poisson.background=0"},
                             {"poisson.x_min.value=0", "boundary.x=zero", "method.shift=lagrange"},
                             {"poisson.x_min.value=3", "boundary.x=zero", "method.shift=lagrange"},
                             {"collisions={model='relaxation', tau=1}"},
                             {"collisions={model='fokker-planck', tau=1}"}}) {
    PhaseClock clock;
    Solver solver(SmallRun::read(trap + added, Communicator::self()), Communicator::self(), clock);
    const std::array<double, 3> before = integrals(solver);
    while (solver.step() < solver.problem().steps) solver.advance();
    const std::array<double, 3> after = integrals(solver);
    const Invariants declared = solver.problem().invariants();
    const std::array claims{declared.mass, declared.energy, declared.purity};
    for (std::size_t i = 0; i < claims.size(); ++i) {
      EXPECT_EQ(std::abs(after[i] / before[i] - 1) < 1e-3, claims[i])
          << testing::PrintToString(added) << " integral " << i << ": " << after[i] / before[i];
    }
  }
}

}  // namespace
}  // namespace wigner::test

// Swings a packet in a trap that is written in C++, and prints its centre beside the classical one.
// Usage: [mpirun -n N] own_potential packet.toml

#include <mpi.h>

#include <cmath>
#include <cstdio>
#include <wigner/simulation.hpp>

namespace {

void swing(const char* deck, bool prints) {
  wigner::SimulationOptions options;
  options.potential = [](const std::array<double, 3>& x, double /*time*/) {
    return x[0] * x[0] / 2;
  };
  wigner::Simulation simulation(deck, options);

  const double start = simulation.observable("mean_x");
  if (prints) std::puts("time mean_x classical");
  while (!simulation.finished()) {
    simulation.advance(10);
    const double time = simulation.time();
    const double centre = simulation.observable("mean_x");
    if (prints) std::printf("%.2f %.6f %.6f\n", time, centre, start * std::cos(time));
  }
}

}  // namespace

int main(int argc, char** argv) {
  MPI_Init(&argc, &argv);
  int rank = 0;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  int status = 0;
  try {
    swing(argc > 1 ? argv[1] : "packet.toml", rank == 0);
  } catch (const std::exception& error) {
    if (rank == 0) std::fprintf(stderr, "%s\n", error.what());
    status = 1;
  }
  MPI_Finalize();
  return status;
}

// Uses each name of the headers on a packet under the force F = t, and prints what it gets.
// Usage: every_call packet.toml FOLDER

#include <mpi.h>

#include <cstdio>
#include <numeric>
#include <type_traits>
#include <utility>
#include <wigner/errors.hpp>
#include <wigner/simulation.hpp>

static_assert(std::is_base_of_v<std::runtime_error, wigner::InputError>);
static_assert(std::is_base_of_v<std::runtime_error, wigner::RunError>);

namespace {

void print(const char* name, double value) { std::printf("%s %.12g\n", name, value); }

void push(const std::filesystem::path& deck, const std::filesystem::path& folder) {
  // By position, which holds the order of the members too.
  const wigner::SimulationOptions options{
      {"time.end=1"},
      [](const std::array<double, 3>& x, double time) { return -time * x[0]; },
      true,
      MPI_COMM_SELF};
  wigner::Simulation first(deck, options);
  first.advance();
  wigner::Simulation simulation(deck);
  simulation = wigner::Simulation(std::move(first));
  simulation.advance(1000);

  const wigner::Simulation& view = simulation;
  print("finished", view.finished() ? 1 : 0);
  print("step", static_cast<double>(view.step()));
  print("time", view.time());
  print("dimension", view.dimension());
  const std::vector<double> x = view.nodes(0);
  const auto integral = [&](const std::vector<double>& values) {
    return std::accumulate(values.begin(), values.end(), 0.0) * (x[1] - x[0]);
  };
  print("mass", integral(simulation.density()));
  print("current", integral(simulation.current(0)));
  print("mean_x", simulation.observable("mean_x"));
  simulation.write_snapshot(folder);
  try {
    simulation.write_snapshot(folder);
  } catch (const wigner::InputError&) {
    print("refused", 1);
  }
}

}  // namespace

int main(int argc, char** argv) {
  MPI_Init(&argc, &argv);
  push(argv[1], argv[2]);
  MPI_Finalize();
}

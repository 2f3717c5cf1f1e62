// Starts a coherent state from a function and from values, and prints the largest error of each w.
// Built against the installed library by test_install.py.

#include <mpi.h>

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <wigner/simulation.hpp>

namespace {

using Point = std::array<double, 3>;

double coherent(double x, double k, double time) {
  return 2 * std::exp(-std::pow(x - std::cos(time), 2) - std::pow(k + std::sin(time), 2));
}

void print_error(const wigner::Distribution& w, const wigner::Simulation& grid, double time) {
  const std::vector<double> x = grid.nodes(0);
  const std::vector<double> k = grid.wave_nodes(0);
  double error = 0;
  for (std::int64_t row = 0; row < w.rows; ++row) {
    for (std::int64_t column = 0; column < w.columns(); ++column) {
      const double exact = coherent(x[w.first_node[0] + column], k[w.first_row + row], time);
      error = std::max(error, std::abs(w(row, column) - exact));
    }
  }
  MPI_Allreduce(MPI_IN_PLACE, &error, 1, MPI_DOUBLE, MPI_MAX, MPI_COMM_WORLD);
  int rank = 0;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  if (rank == 0) std::printf("%g\n", error);
}

void swing(const char* deck) {
  wigner::SimulationOptions options;
  options.potential = [](const Point& x, double /*time*/) { return x[0] * x[0] / 2; };
  options.initial = [](const Point& x, const Point& k) { return coherent(x[0], k[0], 0); };
  wigner::Simulation first(deck, options);
  const wigner::Distribution start = first.local_w();
  first.advance(10);
  const wigner::Distribution later = first.w();
  print_error(start, first, 0);
  print_error(later, first, first.time());

  options.initial = nullptr;
  options.initial_shape = {later.rows, later.columns()};
  for (std::int64_t row = 0; row < later.rows; ++row) {
    for (std::int64_t column = 0; column < later.columns(); ++column)
      options.initial_values.push_back(later(row, column));
  }
  wigner::Simulation second(deck, options);
  second.advance(10);
  print_error(second.w(), second, first.time() + second.time());
}

}  // namespace

int main(int argc, char** argv) {
  MPI_Init(&argc, &argv);
  swing(argv[1]);
  MPI_Finalize();
}

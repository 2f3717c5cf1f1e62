#pragma once

#include <mpi.h>

#include <array>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "wigner/errors.hpp"

namespace wigner {

/// What to add to a deck.
struct SimulationOptions {
  /// KEY=VALUE, as for --set.
  std::vector<std::string> settings;
  /// Added to the deck's potential. It must be defined beyond the domain too, and is called from
  /// one thread. Coordinates past the dimension are zero.
  std::function<double(const std::array<double, 3>& x, double time)> potential;
  bool potential_depends_on_time = false;
  MPI_Comm communicator = MPI_COMM_WORLD;
  /// As for --layout.
  std::string layout = "k";
  /// w at t = 0, in place of the deck's [initial]. It is called from one thread.
  std::function<double(const std::array<double, 3>& x, const std::array<double, 3>& k)> initial;
  /// Or its values at all nodes, with the k axes first and the last x axis running fastest.
  std::vector<double> initial_values;
  /// The number of those nodes along each axis.
  std::vector<std::int64_t> initial_shape;
  /// The fewest space axes that the functions need, for a deck that leaves its grid to be chosen.
  int dimension = 1;
};

/// w at one step, or a rank's part of it: a matrix with a row for each node of k and a column for
/// each node of x, the last axis running fastest in both. Its values never change, and outlive the
/// Simulation. They are the solver's own until it takes a step; if they are still held then, the
/// solver moves to a copy.
struct Distribution {
  std::shared_ptr<const void> values;
  bool is_single = false;  ///< whether they are floats, and not doubles
  std::int64_t first_row = 0;
  std::int64_t rows = 0;
  std::int64_t row_stride = 0;  ///< in values
  /// The box of x nodes that the columns cover.
  std::array<std::int64_t, 3> first_node{};
  std::array<std::int64_t, 3> nodes{};

  std::int64_t columns() const { return nodes[0] * nodes[1] * nodes[2]; }
  /// Both count from the first that it holds.
  double operator()(std::int64_t row, std::int64_t column) const {
    const std::int64_t entry = row * row_stride + column;
    return is_single ? static_cast<const float*>(values.get())[entry]
                     : static_cast<const double*>(values.get())[entry];
  }
};

/// A deck's problem, stepped by your own program; it writes no files unless asked. MPI must be
/// running. Every rank makes the same calls, gets the same results, and on failure the same
/// InputError or RunError.
class Simulation {
 public:
  explicit Simulation(const std::filesystem::path& deck, const SimulationOptions& options = {});
  Simulation(Simulation&&) noexcept;
  Simulation& operator=(Simulation&&) noexcept;
  ~Simulation();

  /// Takes that many steps, or as many as are left before the deck's end.
  void advance(std::int64_t steps = 1);
  bool finished() const;
  std::int64_t step() const;
  double time() const;

  int dimension() const;
  /// The nodes of a space axis, counted from 0.
  std::vector<double> nodes(int axis) const;
  std::vector<double> wave_nodes(int axis) const;
  /// All of w. On one rank it takes no copy; on several, each gets one.
  Distribution w();
  /// This rank's part, with no copy.
  Distribution local_w();
  /// At all nodes, the last axis running fastest.
  std::vector<double> density();
  std::vector<double> current(int axis);
  /// The present value of a column of observables.csv, such as "mass" or "mean_x".
  double observable(const std::string& name);

  /// Writes snapshot_<step>.h5 into the folder. It refuses to replace one.
  void write_snapshot(const std::filesystem::path& folder);

 private:
  struct State;

  std::unique_ptr<State> state_;
};

}  // namespace wigner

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

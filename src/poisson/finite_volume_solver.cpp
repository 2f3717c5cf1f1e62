#include "poisson/finite_volume_solver.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <optional>

#include "poisson/linear_system.hpp"
#include "wigner/errors.hpp"

namespace wigner {
namespace {

/// Below this many nodes for each rank, messages cost more than the work they share.
constexpr Index least_nodes_per_rank = 2000;
/// The matrix entries are counted in 32 bits by most builds of PETSc.
constexpr Index most_nodes = std::numeric_limits<int>::max() / 8;

/// The first ranks of a communicator.
class Team {
 public:
  Team(const Communicator& all, int size) {
    MPI_Comm_split(all.handle(), all.rank() < size ? 0 : MPI_UNDEFINED, all.rank(), &handle_);
  }
  ~Team() {
    if (includes_me()) MPI_Comm_free(&handle_);
  }
  Team(const Team&) = delete;
  Team& operator=(const Team&) = delete;

  bool includes_me() const { return handle_ != MPI_COMM_NULL; }
  Communicator communicator() const { return Communicator(handle_); }

 private:
  MPI_Comm handle_ = MPI_COMM_NULL;
};

class FiniteVolumeSolver final : public PoissonSolver {
 public:
  FiniteVolumeSolver(const Mesh& mesh, const PoissonProblem& problem,
                     const std::vector<std::string>& options, const Communicator& communicator)
      : all_(communicator), team_(all_, poisson_team_size(mesh, all_.size())) {
    all_.agree([&] { volumes_.emplace(mesh, problem); });
    all_.agree_or_abort([&] {
      if (team_.includes_me()) system_.emplace(*volumes_, options, team_.communicator());
    });
  }

  void solve(std::span<const double> density, double time, std::span<double> potential) override {
    all_.agree_or_abort([&] {
      if (!system_) return;
      volumes_->right_side(density, time, potential);
      if (!std::all_of(potential.begin(), potential.end(),
                       [](double value) { return std::isfinite(value); })) {
        throw RunError(fmt::format("the density is not finite at time {:g}", time));
      }
      system_->solve(potential);
      if (all_.is_root()) volumes_->complete(time, potential);
    });
    MPI_Bcast(potential.data(), static_cast<int>(potential.size()), MPI_DOUBLE, 0, all_.handle());
  }

  double field_energy(std::span<const double> potential) override {
    return volumes_->field_energy(potential);
  }

 private:
  Communicator all_;
  Team team_;
  std::optional<FiniteVolumes> volumes_;
  std::optional<LinearSystem> system_;  ///< on the team's ranks
};

}  // namespace

int poisson_team_size(const Mesh& mesh, int ranks) {
  if (mesh.dimension() == 1) return 1;
  const Index useful = std::min(mesh.size() / least_nodes_per_rank, mesh[0].nodes() / 2);
  return static_cast<int>(std::clamp<Index>(useful, 1, ranks));
}

std::unique_ptr<PoissonSolver> make_finite_volume_solver(const Mesh& mesh,
                                                         const PoissonProblem& problem,
                                                         const std::vector<std::string>& options,
                                                         const Communicator& communicator) {
  if (mesh.size() > most_nodes) {
    throw InputError(fmt::format("the Poisson solver takes up to {} nodes in space, not {}",
                                 most_nodes, mesh.size()));
  }
  return std::make_unique<FiniteVolumeSolver>(mesh, problem, options, communicator);
}

}  // namespace wigner

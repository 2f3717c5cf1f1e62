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

/// The matrix entries are counted in 32 bits by most builds of PETSc.
constexpr Index most_nodes = std::numeric_limits<int>::max() / 8;

class FiniteVolumeSolver final : public PoissonSolver {
 public:
  FiniteVolumeSolver(const Slabs& slabs, const PoissonProblem& problem,
                     const std::vector<std::string>& options)
      : all_(slabs.all) {
    all_.agree([&] {
      if (slabs.team) volumes_.emplace(slabs, problem);
    });
    all_.agree_or_abort([&] {
      if (volumes_) system_.emplace(*volumes_, options);
    });
  }

  double solve(std::span<const double> density, double time, std::span<double> potential) override {
    double energy = 0;
    all_.agree_or_abort([&] {
      if (!volumes_ || !system_) return;
      volumes_->right_side(density, time, potential);
      const bool is_finite =
          std::ranges::all_of(potential, [](double value) { return std::isfinite(value); });
      if (volumes_->team().any(!is_finite)) {
        throw RunError(fmt::format("the density is not finite at time {:g}", time));
      }
      system_->solve(potential);
      volumes_->complete(potential);
      energy = volumes_->field_energy(potential);
    });
    return all_.sum(energy);
  }

 private:
  Communicator all_;
  std::optional<FiniteVolumes> volumes_;  ///< on the team, as the system is
  std::optional<LinearSystem> system_;
};

}  // namespace

std::unique_ptr<PoissonSolver> make_finite_volume_solver(const Slabs& slabs,
                                                         const PoissonProblem& problem,
                                                         const std::vector<std::string>& options) {
  if (slabs.mesh.size() > most_nodes) {
    throw InputError(fmt::format("the Poisson solver takes up to {} nodes in space, not {}",
                                 most_nodes, slabs.mesh.size()));
  }
  return std::make_unique<FiniteVolumeSolver>(slabs, problem, options);
}

}  // namespace wigner

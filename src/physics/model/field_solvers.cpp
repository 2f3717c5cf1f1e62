#include <algorithm>
#include <utility>

#include "physics/model/model.hpp"

namespace wigner {
namespace {

class FieldSum final : public FieldSolver {
 public:
  explicit FieldSum(std::vector<std::unique_ptr<FieldSolver>> parts) : parts_(std::move(parts)) {}

  double solve(std::span<const double> density, double time, std::span<double> potential) override {
    double energy = parts_.front()->solve(density, time, potential);
    for (std::size_t i = 1; i < parts_.size(); ++i) {
      part_.resize(potential.size());
      energy += parts_[i]->solve(density, time, part_);
      std::ranges::transform(potential, part_, potential.begin(), std::plus());
    }
    return energy;
  }

 private:
  std::vector<std::unique_ptr<FieldSolver>> parts_;
  std::vector<double> part_;
};

}  // namespace

bool Model::has_field_solver() const {
  return std::ranges::any_of(
      terms, [](const EquationTerm& term) { return static_cast<bool>(term.field_solver); });
}

std::unique_ptr<FieldSolver> make_field_solver(const Model& model, const Slabs& slabs,
                                               const std::vector<std::string>& petsc_options) {
  std::vector<std::unique_ptr<FieldSolver>> parts;
  for (const EquationTerm& term : model.terms) {
    if (term.field_solver) parts.push_back(term.field_solver(slabs, petsc_options));
  }
  return std::make_unique<FieldSum>(std::move(parts));
}

}  // namespace wigner

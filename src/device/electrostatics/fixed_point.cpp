#include "device/electrostatics/fixed_point.hpp"

#include <petscsnes.h>

#include <algorithm>
#include <cmath>
#include <exception>

#include "poisson/petsc.hpp"

namespace wigner {
namespace {

constexpr int rounds = 3;
constexpr int mixed_iterations = 20;
constexpr int plain_iterations = 12;

struct Search {
  const Correction& correction;
  double tolerance;
  std::vector<double> point;
  std::vector<double> step;
  bool found = false;
  std::exception_ptr failure;

  void evaluate() {
    step = correction(point);
    found = std::ranges::all_of(step, [&](double value) { return std::abs(value) <= tolerance; });
  }
};

/// An exception must not cross PETSc's frames, so it waits in the search, which then ends.
PetscErrorCode residual(SNES, Vec x, Vec f, void* context) {
  Search& search = *static_cast<Search*>(context);
  const PetscScalar* point = nullptr;
  PetscCall(VecGetArrayRead(x, &point));
  std::copy_n(point, search.point.size(), search.point.begin());
  PetscCall(VecRestoreArrayRead(x, &point));
  try {
    search.evaluate();
  } catch (...) {
    search.failure = std::current_exception();
    return VecSet(f, 1);
  }
  PetscScalar* values = nullptr;
  PetscCall(VecGetArray(f, &values));
  std::ranges::transform(search.step, values, std::negate());
  return VecRestoreArray(f, &values);
}

PetscErrorCode has_ended(SNES, PetscInt, PetscReal, PetscReal, PetscReal,
                         SNESConvergedReason* reason, void* context) {
  const Search& search = *static_cast<Search*>(context);
  *reason = search.found || search.failure ? SNES_CONVERGED_FNORM_ABS : SNES_CONVERGED_ITERATING;
  return PetscErrorCode{};
}

void mix(Search& search, std::vector<double> start) {
  const PetscOptionSet options({"-snes_anderson_m", "10"});
  const PetscOptionSet::Scope scope(options);
  PetscHandle<Vec, VecDestroy> x;
  PetscHandle<SNES, SNESDestroy> snes;
  check_petsc(VecCreateSeqWithArray(PETSC_COMM_SELF, 1, static_cast<PetscInt>(start.size()),
                                    start.data(), x.out()));
  check_petsc(SNESCreate(PETSC_COMM_SELF, snes.out()));
  check_petsc(SNESSetType(snes, SNESANDERSON));
  check_petsc(SNESSetFunction(snes, nullptr, residual, &search));
  check_petsc(SNESSetFromOptions(snes));
  check_petsc(SNESSetTolerances(snes, 0, 0, 0, mixed_iterations, 10 * mixed_iterations));
  check_petsc(SNESSetConvergenceTest(snes, has_ended, &search, nullptr));
  check_petsc(SNESSolve(snes, nullptr, x));
  if (search.failure) std::rethrow_exception(search.failure);
}

}  // namespace

bool find_fixed_point(const Correction& correction, std::vector<double> start, double tolerance) {
  Search search{correction, tolerance, start};
  for (int round = 1;; ++round) {
    mix(search, start);
    if (search.found || round == rounds) return search.found;
    // Past the end of a branch, mixing circles the place where the solution used to be. Damped
    // plain steps move as the charge would, and so fall to the other branch.
    for (int iteration = 0; iteration < plain_iterations; ++iteration) {
      search.point = start;
      search.evaluate();
      if (search.found) return true;
      for (std::size_t i = 0; i < start.size(); ++i) start[i] += 0.7 * search.step[i];
    }
  }
}

}  // namespace wigner

#include "device/electrostatics/dense.hpp"

#include "parallel/threads.hpp"
#include "wigner/errors.hpp"

// Every LAPACK has these symbols; not every one ships a C header.
extern "C" {
void dgesv_(const int* n, const int* sides, double* a, const int* lda, int* pivots, double* b,
            const int* ldb, int* info);
void dptsv_(const int* n, const int* sides, double* diagonal, double* beside, double* b,
            const int* ldb, int* info);
[[gnu::weak]] void openblas_set_num_threads(int count);
}

namespace wigner {

void solve_dense(Matrix& system, Matrix& sides) {
  // A threaded OpenBLAS would otherwise take every core on every rank.
  if (openblas_set_num_threads != nullptr) openblas_set_num_threads(thread_count());
  const int n = static_cast<int>(system.rows());
  const int count = static_cast<int>(sides.columns());
  std::vector<int> pivots(n);
  int info = 0;
  dgesv_(&n, &count, system.column(0), &n, pivots.data(), sides.column(0), &n, &info);
  if (info != 0) throw RunError("the stationary Wigner equation is singular on this grid");
}

void solve_tridiagonal(std::vector<double> diagonal, std::vector<double> beside,
                       std::span<double> side) {
  const int n = static_cast<int>(diagonal.size());
  const int count = 1;
  int info = 0;
  dptsv_(&n, &count, diagonal.data(), beside.data(), side.data(), &n, &info);
  if (info != 0) throw RunError("the screened Poisson equation of the device is singular");
}

}  // namespace wigner

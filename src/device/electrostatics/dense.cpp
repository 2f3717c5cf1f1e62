#include "device/electrostatics/dense.hpp"

#include "wigner/errors.hpp"

// Every LAPACK has this symbol; not every one ships a C header.
extern "C" void dptsv_(const int* n, const int* sides, double* diagonal, double* beside, double* b,
                       const int* ldb, int* info);

namespace wigner {

void solve_tridiagonal(std::vector<double> diagonal, std::vector<double> beside,
                       std::span<double> side) {
  const int n = static_cast<int>(diagonal.size());
  const int count = 1;
  int info = 0;
  dptsv_(&n, &count, diagonal.data(), beside.data(), side.data(), &n, &info);
  if (info != 0) throw RunError("the screened Poisson equation of the device is singular");
}

}  // namespace wigner

#include "device/stationary/single_matrix.hpp"

#include <type_traits>

#include "parallel/threads.hpp"
#include "wigner/errors.hpp"

// Every BLAS and LAPACK has these symbols; not every one ships a C header.
extern "C" {
using Gemm = void(const char*, const char*, const int* m, const int* n, const int* k,
                  const void* alpha, const void* a, const int* lda, const void* b, const int* ldb,
                  const void* beta, void* c, const int* ldc, std::size_t, std::size_t);
using Gemv = void(const char*, const int* m, const int* n, const void* alpha, const void* a,
                  const int* lda, const void* x, const int* incx, const void* beta, void* y,
                  const int* incy, std::size_t);
using Getrf = void(const int* m, const int* n, void* a, const int* lda, int* pivots, int* info);
using Getrs = void(const char*, const int* n, const int* sides, const void* a, const int* lda,
                   const int* pivots, void* b, const int* ldb, int* info, std::size_t);
Gemm sgemm_, cgemm_;
Gemv sgemv_, cgemv_;
Getrf sgetrf_, cgetrf_;
Getrs sgetrs_, cgetrs_;
[[gnu::weak]] void openblas_set_num_threads(int count);
}

namespace wigner {
namespace {

template <class Entry, class Routine>
Routine* pick(Routine* real, Routine* complex) {
  return std::is_same_v<Entry, float> ? real : complex;
}

}  // namespace

template <class Entry>
void SingleMatrix<Entry>::add_product(float scale, const Entry* factor, Index pitch, Index count,
                                      Entry* result) const {
  const int m = static_cast<int>(rows_), n = static_cast<int>(count);
  const int k = static_cast<int>(columns_), ldb = static_cast<int>(pitch);
  const Entry alpha = scale, one = 1;
  pick<Entry>(sgemm_, cgemm_)("N", "N", &m, &n, &k, &alpha, column(0), &m, factor, &ldb, &one,
                              result, &m, 1, 1);
}

template <class Entry>
void SingleMatrix<Entry>::add_product(const Entry* vector, Entry* result) const {
  const int m = static_cast<int>(rows_), n = static_cast<int>(columns_), stride = 1;
  const Entry one = 1;
  pick<Entry>(sgemv_, cgemv_)("N", &m, &n, &one, column(0), &m, vector, &stride, &one, result,
                              &stride, 1);
}

template <class Entry>
void SingleMatrix<Entry>::factor() {
  // A threaded OpenBLAS would otherwise take every core on every rank.
  if (openblas_set_num_threads != nullptr) openblas_set_num_threads(thread_count());
  const int n = static_cast<int>(rows_);
  pivots_.resize(n);
  int info = 0;
  pick<Entry>(sgetrf_, cgetrf_)(&n, &n, column(0), &n, pivots_.data(), &info);
  if (info != 0) throw RunError("the stationary Wigner equation is singular on this grid");
}

template <class Entry>
void SingleMatrix<Entry>::solve(Entry* sides, Index count) const {
  const int n = static_cast<int>(rows_), columns = static_cast<int>(count);
  int info = 0;
  pick<Entry>(sgetrs_, cgetrs_)("N", &n, &columns, column(0), &n, pivots_.data(), sides, &n, &info,
                                1);
}

template class SingleMatrix<float>;
template class SingleMatrix<std::complex<float>>;

}  // namespace wigner

#include "physics/states/levels/algebra.hpp"

#include <cmath>

#include "wigner/errors.hpp"

using wigner::Complex;

// Every LAPACK has these symbols; not every one ships a C header. Fortran takes the lengths of
// strings last.
extern "C" {
void dgemm_(const char*, const char*, const int* m, const int* n, const int* k, const double* alpha,
            const double* a, const int* lda, const double* b, const int* ldb, const double* beta,
            double* c, const int* ldc, std::size_t, std::size_t);
void zgemm_(const char*, const char*, const int* m, const int* n, const int* k,
            const Complex* alpha, const Complex* a, const int* lda, const Complex* b,
            const int* ldb, const Complex* beta, Complex* c, const int* ldc, std::size_t,
            std::size_t);
void zgeqrf_(const int* m, const int* n, Complex* a, const int* lda, Complex* tau, Complex* work,
             const int* room, int* info);
void zungqr_(const int* m, const int* n, const int* k, Complex* a, const int* lda,
             const Complex* tau, Complex* work, const int* room, int* info);
void zheevd_(const char*, const char*, const int* n, Complex* a, const int* lda, double* values,
             Complex* work, const int* room, double* reals, const int* real_room, int* integers,
             const int* integer_room, int* info, std::size_t, std::size_t);
[[gnu::weak]] void openblas_set_num_threads(int count);
}

namespace wigner {
namespace {

constexpr int lapack_block = 64;

/// A threaded OpenBLAS would take every core on every rank, and round by how many there are.
void use_one_blas_thread() {
  if (openblas_set_num_threads != nullptr) openblas_set_num_threads(1);
}

Waves matrix_product(const Waves& a, bool adjoint, const Waves& b) {
  use_one_blas_thread();
  Waves product(adjoint ? a.count() : a.points, b.count());
  const auto rows = static_cast<int>(product.points);
  const auto columns = static_cast<int>(b.count());
  const auto inner = static_cast<int>(b.points);
  const auto pitch = static_cast<int>(a.points);
  const Complex one = 1;
  const Complex zero = 0;
  zgemm_(adjoint ? "C" : "N", "N", &rows, &columns, &inner, &one, a.values.data(), &pitch,
         b.values.data(), &inner, &zero, product.values.data(), &rows, 1, 1);
  return product;
}

}  // namespace

Complex overlap(std::span<const Complex> a, std::span<const Complex> b) {
  Complex sum = 0;
  for (std::size_t i = 0; i < a.size(); ++i) sum += std::conj(a[i]) * b[i];
  return sum;
}

double length_of(std::span<const Complex> wave) { return std::sqrt(overlap(wave, wave).real()); }

void add_multiple(Complex factor, std::span<const Complex> from, std::span<Complex> to) {
  for (std::size_t i = 0; i < to.size(); ++i) to[i] += factor * from[i];
}

void normalise(std::span<Complex> wave) {
  const double length = length_of(wave);
  for (Complex& value : wave) value /= length;
}

std::vector<double> component(std::span<const Complex> wave, int part) {
  std::vector<double> values(wave.size());
  for (std::size_t i = 0; i < wave.size(); ++i)
    values[i] = part == 0 ? wave[i].real() : wave[i].imag();
  return values;
}

Waves overlaps(const Waves& a, const Waves& b) { return matrix_product(a, true, b); }

Waves combinations(const Waves& a, const Waves& b) { return matrix_product(a, false, b); }

void orthonormalise(Waves& waves) {
  use_one_blas_thread();
  const auto rows = static_cast<int>(waves.points);
  const auto columns = static_cast<int>(waves.count());
  const int room = lapack_block * columns;
  std::vector<Complex> tau(columns);
  std::vector<Complex> work(room);
  int info = 0;
  zgeqrf_(&rows, &columns, waves.values.data(), &rows, tau.data(), work.data(), &room, &info);
  zungqr_(&rows, &columns, &columns, waves.values.data(), &rows, tau.data(), work.data(), &room,
          &info);
}

std::vector<double> diagonalise(Waves& matrix) {
  use_one_blas_thread();
  const auto n = static_cast<int>(matrix.points);
  const int room = n * (n + 2 + lapack_block);
  const int real_room = 1 + 5 * n + 2 * n * n;
  const int integer_room = 3 + 5 * n;
  std::vector<double> values(n);
  std::vector<Complex> work(room);
  std::vector<double> reals(real_room);
  std::vector<int> integers(integer_room);
  int info = 0;
  zheevd_("V", "L", &n, matrix.values.data(), &n, values.data(), work.data(), &room, reals.data(),
          &real_room, integers.data(), &integer_room, &info, 1, 1);
  if (info != 0) throw RunError("LAPACK could not diagonalise the Hamiltonian");
  return values;
}

std::vector<double> transform_slowest_axis(std::span<const double> matrix, Index rows,
                                           std::span<const double> values) {
  use_one_blas_thread();
  const auto made = static_cast<int>(rows);
  const auto nodes = static_cast<int>(std::ssize(matrix) / rows);
  const auto rest = static_cast<int>(std::ssize(values) / nodes);
  std::vector<double> result(rows * rest);
  const double one = 1;
  const double zero = 0;
  dgemm_("N", "T", &made, &rest, &nodes, &one, matrix.data(), &made, values.data(), &rest, &zero,
         result.data(), &made, 1, 1);
  return result;
}

}  // namespace wigner

#include "device/stationary/small_signal.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

extern "C" void zgeev_(const char* left, const char* right, const int* n, void* a, const int* lda,
                       void* values, void* left_vectors, const int* ldvl, void* right_vectors,
                       const int* ldvr, void* work, const int* lwork, double* rwork, int* info,
                       std::size_t, std::size_t);

namespace wigner {
namespace {

constexpr double slowest_growth = 1e-4;  // 1/fs

/// An estimate of a mode's λ.
struct Mode {
  Complex rate;
  double residual = 0;  ///< the part of its error that more steps remove
  double blur = 0;      ///< the part from the inexact solves, which is largest in fast modes
};

/// From the step's eigenvalues 1/(shift − λ) that its Hessenberg matrix gives.
std::vector<Mode> modes_of(const Matrix& hessenberg, int size, double shift) {
  std::vector<Complex> matrix, values(size), vectors(size * size), work(4 * size);
  for (int j = 0; j < size; ++j) {
    matrix.insert(matrix.end(), hessenberg.column(j), hessenberg.column(j) + size);
  }
  std::vector<double> real_work(2 * size);
  const int work_size = 4 * size;
  int info = 0;
  zgeev_("N", "V", &size, matrix.data(), &size, values.data(), nullptr, &size, vectors.data(),
         &size, work.data(), &work_size, real_work.data(), &info, 1, 1);
  std::vector<Mode> modes;
  for (int j = 0; j < size && info == 0; ++j) {
    const Complex rate = shift - 1.0 / values[j];
    const double residual = hessenberg(size, size - 1) * std::abs(vectors[j * size + size - 1]);
    modes.push_back({{rate.real(), std::abs(rate.imag())},
                     residual / std::norm(values[j]),
                     3e-3 / std::abs(values[j])});
  }
  return modes;
}

std::optional<Complex> surest_growth(const std::vector<Mode>& modes) {
  std::optional<Complex> fastest;
  for (const Mode& mode : modes) {
    const double least = std::max(slowest_growth, mode.residual + mode.blur);
    if (mode.rate.real() > std::max(least, fastest.value_or(0).real())) fastest = mode.rate;
  }
  return fastest;
}

/// Whether more steps could change that answer. A mode that is hardly damped may prove to grow.
bool is_open(const std::vector<Mode>& modes) {
  const double found = std::max(slowest_growth, surest_growth(modes).value_or(0).real());
  return std::ranges::any_of(modes, [&](const Mode& mode) {
    const double growth = mode.rate.real();
    return growth > -3 * slowest_growth && growth + mode.residual > found &&
           mode.residual > std::max(growth / 4, slowest_growth / 2);
  });
}

}  // namespace

std::optional<Complex> admittance(const StationaryProblem& problem, const Matrix& w,
                                  const std::vector<double>& potential, double omega,
                                  const Poll& poll) {
  Slope slope(problem);
  slope.set_potential(potential);
  std::vector<Complex> drop(potential.size());
  problem.capacitor.add_drop<Complex>(-1, drop);
  LinearResponse<Complex> response(slope, &w, {0, omega}, 0, poll);
  // Behind thick barriers the answer is a small part of what moves in the leads.
  auto change = response.solve({.potential = drop}, 1e-4);
  const double wanted = 1e-3 * std::abs(change.wire_flux.real());
  if (change.residual > wanted) {
    change = response.solve({.potential = drop}, 1e-11, wanted / 2, std::move(change.ends));
  }
  if (!(change.residual <= 1e-2 * std::abs(change.wire_flux))) return {};
  return change.wire_flux + Complex(0, omega / problem.capacitor.elastance);
}

std::optional<Complex> growing_mode(const StationaryProblem& problem, const Matrix& w,
                                    const std::vector<double>& potential, double resistance,
                                    const Poll& poll) {
  constexpr double shift = 0.025;  // 1/fs: between a well's oscillations and a contact's plasmons
  constexpr int fewest_steps = 20, most_steps = 48;
  Slope slope(problem);
  slope.set_potential(potential);
  // The bias across the device is one more unknown: C dV/dt = −V/R − j.
  const double charging = resistance / problem.capacitor.elastance;
  LinearResponse<double> response(slope, &w, shift, resistance / (1 + shift * charging), poll);
  const auto step = [&](std::span<const double> particles, double drop) {
    std::vector<double> imposed(potential.size());
    problem.capacitor.add_drop<double>(drop, imposed);
    const LinearResponse<double>::Cause cause{.potential = imposed, .particles = particles};
    const auto change = response.solve(cause, 1e-3);
    std::vector<double> next = response.whole(cause, change);
    next.push_back(resistance != 0 ? change.potential.back() : 0);
    return next;
  };

  Matrix hessenberg(most_steps + 1, most_steps);
  std::vector<std::vector<double>> basis;
  std::vector<double> next = step({}, 1);
  for (int j = -1;; ++j) {
    if (j >= 0) {
      next = step(std::span(basis[j]).first(w.values().size()),
                  basis[j].back() * charging / (1 + shift * charging));
    }
    for (int i = 0; i <= j; ++i) {
      const double overlap = hessenberg(i, j) =
          std::transform_reduce(next.begin(), next.end(), basis[i].begin(), 0.0);
      for (std::size_t n = 0; n < next.size(); ++n) next[n] -= overlap * basis[i][n];
    }
    const double norm = norm_of(next);
    if (!(norm > 0)) return {};
    if (j >= 0) hessenberg(j + 1, j) = norm;
    if (j + 1 >= fewest_steps) {
      const std::vector<Mode> modes = modes_of(hessenberg, j + 1, shift);
      if (j + 1 == most_steps || !is_open(modes)) return surest_growth(modes);
    }
    for (double& value : next) value /= norm;
    basis.push_back(std::exchange(next, {}));
  }
}

}  // namespace wigner

#pragma once

#include <complex>
#include <span>
#include <vector>

#include "core/grid.hpp"

namespace wigner {

using Complex = std::complex<double>;

/// Wave functions on the nodes of one mesh: the columns of a matrix, as LAPACK stores them.
struct Waves {
  Waves() = default;
  Waves(Index nodes, Index count) : points(nodes), values(nodes * count) {}

  Index count() const { return points == 0 ? 0 : std::ssize(values) / points; }
  std::span<Complex> operator[](Index n) { return std::span(values).subspan(n * points, points); }
  std::span<const Complex> operator[](Index n) const {
    return std::span(values).subspan(n * points, points);
  }

  Index points = 0;
  std::vector<Complex> values;
};

/// Σ a* b
Complex overlap(std::span<const Complex> a, std::span<const Complex> b);
double length_of(std::span<const Complex> wave);
/// to += factor · from
void add_multiple(Complex factor, std::span<const Complex> from, std::span<Complex> to);
void normalise(std::span<Complex> wave);

/// The real (0) or the imaginary (1) part.
std::vector<double> component(std::span<const Complex> wave, int part);

/// a† b
Waves overlaps(const Waves& a, const Waves& b);
/// a b
Waves combinations(const Waves& a, const Waves& b);
/// Replaces the columns by orthonormal ones with the same span.
void orthonormalise(Waves& waves);
/// Replaces a Hermitian matrix by its eigenvectors, and returns its eigenvalues, ascending.
std::vector<double> diagonalise(Waves& matrix);

/// Applies a matrix to the slowest axis of an array, which becomes the fastest of the result.
/// `matrix` has `rows` entries for each node of that axis.
std::vector<double> transform_slowest_axis(std::span<const double> matrix, Index rows,
                                           std::span<const double> values);

}  // namespace wigner

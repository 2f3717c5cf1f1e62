#include "physics/fourier_refiner.hpp"

#include <algorithm>
#include <cmath>

namespace wigner {
namespace {

constexpr int window_points = 12;

/// Puts the edge of the window's main lobe just short of the first alias.
double window_shape() {
  const double lobe = window_points * (1 - 0.5 / FourierRefiner::refinement);
  return pi * std::sqrt(lobe * lobe - 0.8);
}

/// The window's Fourier transform at this many radians per lattice point.
double window_spectrum(double angle) {
  const double root =
      std::sqrt(std::pow(window_shape(), 2) - std::pow(window_points * angle / 2, 2));
  return window_points * std::sinh(root) / root;
}

FftPlan plan_in_place(const Mesh& mesh, Index refinement, Buffer& values, int sign) {
  std::vector<int> lengths;
  for (const Axis& axis : mesh.axes()) lengths.push_back(static_cast<int>(axis.cells * refinement));
  return FftPlan(fftw_plan_dft(mesh.dimension(), lengths.data(), as_complex(values.data()),
                               as_complex(values.data()), sign, FFTW_ESTIMATE));
}

}  // namespace

Stencil FourierRefiner::window(double points) {
  const double first = std::ceil(-points - window_points / 2.0);
  std::vector<double> weights;
  for (int t = 0; t < window_points; ++t) {
    const double u = 2 * (first + t + points) / window_points;
    weights.push_back(std::cyl_bessel_i(0.0, window_shape() * std::sqrt(std::max(0.0, 1 - u * u))));
  }
  return {static_cast<Index>(first), weights};
}

FourierRefiner::FourierRefiner(const Mesh& mesh)
    : coarse_(2 * mesh.size()), transfers_{{0, 0, 1 / static_cast<double>(mesh.size())}} {
  Index fine_size = 1;
  for (const Axis& axis : mesh.axes()) {
    const Index points = axis.cells * refinement;
    std::vector<Transfer> extended;
    for (const Transfer& outer : transfers_) {
      // Nyquist is shared between both signs, which keeps the series real and symmetric.
      for (Index mode = -axis.cells / 2; mode <= axis.cells / 2; ++mode) {
        const double share = axis.is_nyquist(std::abs(mode)) ? 0.5 : 1;
        const double angle = 2 * pi * static_cast<double>(mode) / static_cast<double>(points);
        extended.push_back({outer.coarse * axis.cells + wrap(mode, axis.cells),
                            outer.fine * points + wrap(mode, points),
                            outer.factor * share / window_spectrum(angle)});
      }
    }
    transfers_ = std::move(extended);
    fine_size *= points;
  }
  fine_ = Buffer(2 * fine_size);
  result_.resize(fine_size);
  forward_ = plan_in_place(mesh, 1, coarse_, FFTW_FORWARD);
  backward_ = plan_in_place(mesh, refinement, fine_, FFTW_BACKWARD);
}

std::span<const double> FourierRefiner::refine(std::span<const double> values) {
  for (Index i = 0; i < std::ssize(values); ++i) {
    coarse_[2 * i] = values[i];
    coarse_[2 * i + 1] = 0;
  }
  forward_.execute();
  std::fill_n(fine_.data(), fine_.size(), 0.0);
  for (const auto& [coarse, fine, factor] : transfers_) {
    fine_[2 * fine] = factor * coarse_[2 * coarse];
    fine_[2 * fine + 1] = factor * coarse_[2 * coarse + 1];
  }
  backward_.execute();
  for (Index i = 0; i < std::ssize(result_); ++i) result_[i] = fine_[2 * i];
  return result_;
}

}  // namespace wigner

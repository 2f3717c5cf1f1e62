#include "physics/sweep/fourier_refiner.hpp"

#include <algorithm>
#include <cmath>

namespace wigner {
namespace {

constexpr int window_points = FourierRefiner::window_points;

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

/// What a mode is multiplied by for the copy that is moved up an axis by this many points.
std::complex<double> factor_along(const Axis& axis, Index entry, Index points) {
  const double angle = axis.frequency(entry) * axis.spacing() / FourierRefiner::refinement;
  const std::complex<double> phase = std::polar(1.0, angle * static_cast<double>(points));
  // Nyquist is shared between both signs, which keeps the series real and symmetric.
  return (axis.is_nyquist(entry) ? phase.real() : phase) /
         (window_spectrum(angle) * static_cast<double>(axis.nodes()));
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

FourierRefiner::FourierRefiner(const Slabs& slabs) : moved_(slabs.own.size()) {
  if (!slabs.team) return;
  const Mesh& mesh = slabs.mesh;
  const Region lattice = slabs.own.refined(mesh.dimension(), refinement);
  result_.resize(lattice.size());
  for (Index i = 0; i < slabs.own.size(); ++i) {
    MultiIndex point = slabs.own.node(i);
    for (Index& along : point) along *= refinement;
    points_.push_back(lattice.entry(point));
  }
  const std::vector<MultiIndex>& modes = fft_.emplace(slabs).modes();
  const Region moves = Region{}.refined(mesh.dimension(), refinement);
  for (Index i = 0; i < moves.size(); ++i) {
    const MultiIndex move = moves.node(i);
    Copy& copy = copies_.emplace_back(Copy{std::vector<std::complex<double>>(modes.size(), 1), 0});
    for (int axis = 0; axis < mesh.dimension(); ++axis) {
      copy.first_point += move[axis] * lattice.stride(axis);
      for (std::size_t m = 0; m < modes.size(); ++m) {
        copy.factors[m] *= factor_along(mesh[axis], modes[m][axis], move[axis]);
      }
    }
  }
}

std::span<const double> FourierRefiner::refine(std::span<const double> values) {
  if (!fft_) return {};
  fft_->forward(values);
  spectrum_.assign(fft_->spectrum().begin(), fft_->spectrum().end());
  for (const Copy& copy : copies_) {
    std::ranges::transform(spectrum_, copy.factors, fft_->spectrum().begin(), std::multiplies());
    fft_->backward(moved_);
    for (std::size_t i = 0; i < moved_.size(); ++i)
      result_[copy.first_point + points_[i]] = moved_[i];
  }
  return result_;
}

}  // namespace wigner

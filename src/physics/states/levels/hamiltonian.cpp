#include "physics/states/levels/hamiltonian.hpp"

#include <algorithm>
#include <cmath>

namespace wigner {

WaveFft::WaveFft(const Mesh& mesh, std::optional<int> axis) : values_(2 * mesh.size()) {
  std::vector<fftw_iodim> transformed;
  std::vector<fftw_iodim> others;
  for (int a = 0; a < mesh.dimension(); ++a) {
    const auto stride = static_cast<int>(mesh.stride(a));
    const bool is_transformed = axis.value_or(a) == a;
    (is_transformed ? transformed : others)
        .push_back({static_cast<int>(mesh[a].cells), stride, stride});
    if (is_transformed) norm_ /= static_cast<double>(mesh[a].cells);
  }
  const auto plan = [&](int sign) {
    fftw_complex* values = as_complex(values_.data());
    return FftPlan(fftw_plan_guru_dft(static_cast<int>(transformed.size()), transformed.data(),
                                      static_cast<int>(others.size()), others.data(), values,
                                      values, sign, FFTW_ESTIMATE));
  };
  forward_ = plan(FFTW_FORWARD);
  backward_ = plan(FFTW_BACKWARD);
}

std::span<Complex> WaveFft::forward(std::span<const Complex> wave) {
  const std::span spectrum(reinterpret_cast<Complex*>(values_.data()), wave.size());
  std::ranges::copy(wave, spectrum.begin());
  forward_.execute();
  return spectrum;
}

void WaveFft::add_filtered(std::span<const Complex> wave, std::span<const double> factors,
                           std::span<Complex> out) {
  const std::span<Complex> values = forward(wave);
  for (std::size_t i = 0; i < values.size(); ++i) values[i] *= norm_ * factors[i];
  backward_.execute();
  for (std::size_t i = 0; i < values.size(); ++i) out[i] += values[i];
}

Hamiltonian::Hamiltonian(const WaveBox& box, const Material& material)
    : fft_(box.mesh), is_parabolic_(!material.band) {
  const Mesh& mesh = box.mesh;
  for (Index i = 0; i < mesh.size(); ++i) {
    Point k{};
    for (int axis = 0; axis < mesh.dimension(); ++axis)
      k[axis] = mesh[axis].frequency(mesh.unflatten(i)[axis]);
    band_.push_back(material.kinetic_energy(k));
  }
  band_range_ = {std::ranges::min(band_), std::ranges::max(band_)};
  if (box.magnetic == Point{}) return;
  band_range_.to = 0;
  for (int axis = 0; axis < mesh.dimension(); ++axis) {
    Part& part = magnetic_parts_.emplace_back(Part{WaveFft(mesh, axis), {}});
    for (Index i = 0; i < mesh.size(); ++i) {
      Point k{};
      k[axis] = mesh[axis].frequency(mesh.unflatten(i)[axis]) + box.gauge(mesh.point(i))[axis];
      part.energies.push_back(material.kinetic_energy(k));
    }
    band_range_.to += std::ranges::max(part.energies);
  }
}

void Hamiltonian::set_potential(std::vector<double> values) {
  potential_ = std::move(values);
  const double bottom = std::ranges::min(potential_);
  // No level that the grid holds gets this far up a wall, and a higher one slows the search.
  for (double& value : potential_) {
    if (is_parabolic_) value = std::min(value, bottom + 8 * band_range_.to);
  }
  potential_range_ = {bottom, std::ranges::max(potential_)};
}

void Hamiltonian::apply(std::span<const Complex> wave, std::span<Complex> out) {
  for (Index i = 0; i < points(); ++i) out[i] = potential_[i] * wave[i];
  if (magnetic_parts_.empty()) fft_.add_filtered(wave, band_, out);
  for (Part& part : magnetic_parts_) part.fft.add_filtered(wave, part.energies, out);
}

std::vector<Complex> Hamiltonian::precondition(std::span<const Complex> wave, double shift) {
  std::vector<double> in_x(points());
  std::vector<double> in_k(points());
  std::vector<Complex> weighted(points());
  for (Index i = 0; i < points(); ++i) {
    in_x[i] = std::sqrt(shift / (shift + potential_[i] - potential_range_.from));
    in_k[i] = 1 / (shift + band_[i] - band_range_.from);
    weighted[i] = in_x[i] * wave[i];
  }
  std::vector<Complex> result(points());
  fft_.add_filtered(weighted, in_k, result);
  for (Index i = 0; i < points(); ++i) result[i] *= in_x[i];
  return result;
}

double Hamiltonian::kinetic_energy(std::span<const Complex> wave, double energy) const {
  for (Index i = 0; i < points(); ++i) energy -= potential_[i] * std::norm(wave[i]);
  return energy - band_range_.from;
}

double Hamiltonian::levels_below(double energy) const {
  std::vector<double> sorted = band_;
  std::ranges::sort(sorted);
  Index cells = 0;
  for (const double value : potential_)
    cells += std::ranges::upper_bound(sorted, energy - value) - sorted.begin();
  return static_cast<double>(cells) / static_cast<double>(points());
}

}  // namespace wigner

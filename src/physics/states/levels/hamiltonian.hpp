#pragma once

#include <optional>

#include "core/buffer.hpp"
#include "core/fft_plan.hpp"
#include "physics/states/levels/box.hpp"

namespace wigner {

/// Fourier transforms of a wave function along one axis of a mesh, or along all.
class WaveFft {
 public:
  explicit WaveFft(const Mesh& mesh, std::optional<int> axis = {});

  /// Unnormalised. The result lasts until the next call.
  std::span<Complex> forward(std::span<const Complex> wave);
  /// out += F⁻¹[factors · F[wave]]
  void add_filtered(std::span<const Complex> wave, std::span<const double> factors,
                    std::span<Complex> out);

 private:
  Buffer values_;
  FftPlan forward_;
  FftPlan backward_;
  double norm_ = 1;
};

/// H = E(k) + V(x) on a box, with E(k) applied by Fourier transforms.
class Hamiltonian {
 public:
  Hamiltonian(const WaveBox& box, const Material& material);

  /// At the nodes of the box.
  void set_potential(std::vector<double> values);
  void apply(std::span<const Complex> wave, std::span<Complex> out);
  /// A cheap positive stand-in for (H − lowest + shift)⁻¹.
  std::vector<Complex> precondition(std::span<const Complex> wave, double shift);

  Index points() const { return std::ssize(band_); }
  // Bounds on its eigenvalues.
  double lowest() const { return band_range_.from + potential_range_.from; }
  double highest() const { return band_range_.to + potential_range_.to; }
  /// ⟨E(k)⟩, from the bottom of the band, of a level with this energy.
  double kinetic_energy(std::span<const Complex> wave, double energy) const;
  /// The levels below an energy, as the volume of phase space counts them.
  double levels_below(double energy) const;

 private:
  /// In a magnetic field each axis has a part of its own, (p_a + A_a)², as A_a is constant along
  /// it.
  struct Part {
    WaveFft fft;
    std::vector<double> energies;
  };

  WaveFft fft_;
  std::vector<double> band_;
  std::vector<Part> magnetic_parts_;
  std::vector<double> potential_;
  Interval band_range_{};
  Interval potential_range_{};
  bool is_parabolic_;
};

}  // namespace wigner

#pragma once

#include <complex>
#include <optional>
#include <span>
#include <vector>

#include "poisson/slab_fft.hpp"
#include "transport/stencil.hpp"

namespace wigner {

/// Lets a short filter evaluate the Fourier series through values on a periodic mesh anywhere,
/// to about 1e-11. As in a non-uniform FFT, the series is divided by the spectrum of a
/// Kaiser–Bessel window and put on a finer lattice; filtering with the window then undoes that.
class FourierRefiner {
 public:
  static constexpr Index refinement = 2;
  static constexpr int window_points = 12;

  /// Collective, as `refine` is.
  explicit FourierRefiner(const Slabs& slabs);

  /// The window as a filter that moves values up the lattice by this many points.
  static Stencil window(double points);

  /// What to put on this rank's slab of the lattice. The result lasts until the next call.
  std::span<const double> refine(std::span<const double> values);

 private:
  /// The lattice is made of copies of the mesh, each moved by part of a cell.
  struct Copy {
    std::vector<std::complex<double>> factors;  ///< for each mode
    Index first_point;
  };

  std::optional<SlabFft> fft_;  ///< on the team
  std::vector<Copy> copies_;
  std::vector<Index> points_;  ///< where the slab's nodes lie on the lattice
  std::vector<std::complex<double>> spectrum_;
  std::vector<double> moved_;
  std::vector<double> result_;
};

}  // namespace wigner

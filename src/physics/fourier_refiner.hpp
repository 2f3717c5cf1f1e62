#pragma once

#include <span>
#include <vector>

#include "core/buffer.hpp"
#include "core/fft_plan.hpp"
#include "core/grid.hpp"
#include "transport/stencil.hpp"

namespace wigner {

/// Lets a short filter evaluate the Fourier series through values on a periodic mesh anywhere,
/// to about 1e-11. As in a non-uniform FFT, the series is divided by the spectrum of a
/// Kaiser–Bessel window and put on a finer lattice; filtering with the window then undoes that.
class FourierRefiner {
 public:
  static constexpr Index refinement = 2;

  explicit FourierRefiner(const Mesh& mesh);

  /// The window as a filter that moves values up the lattice by this many points.
  static Stencil window(double points);

  /// What to put on the lattice. The result lasts until the next call.
  std::span<const double> refine(std::span<const double> values);

 private:
  struct Transfer {
    Index coarse;
    Index fine;
    double factor;
  };

  Buffer coarse_;
  Buffer fine_;
  std::vector<Transfer> transfers_;
  std::vector<double> result_;
  FftPlan forward_;
  FftPlan backward_;
};

}  // namespace wigner

#pragma once

#include <complex>
#include <span>
#include <vector>

#include "core/buffer.hpp"
#include "core/fft_plan.hpp"
#include "poisson/slabs.hpp"

namespace wigner {

/// The unnormalised Fourier transform of a real function on the slabs of a periodic mesh. It is for
/// the members of the team, on which all its work is collective.
class SlabFft {
 public:
  explicit SlabFft(const Slabs& slabs);

  /// The entry along each axis of every mode that this rank keeps. Of the last axis only the first
  /// half is kept, since the rest are conjugates.
  const std::vector<MultiIndex>& modes() const { return modes_; }
  std::span<std::complex<double>> spectrum() {
    return {reinterpret_cast<std::complex<double>*>(spectrum_.data()), modes_.size()};
  }

  void forward(std::span<const double> values);
  /// Destroys the spectrum.
  void backward(std::span<double> values);

 private:
  Region own_;
  Region padded_;  ///< FFTW-MPI wants room for a line's modes at the end of each line
  std::vector<MultiIndex> modes_;
  Buffer values_;
  Buffer spectrum_;
  FftPlan forward_;
  FftPlan backward_;
};

}  // namespace wigner

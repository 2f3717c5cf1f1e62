#include "poisson/slab_fft.hpp"

#include <fftw3-mpi.h>

#include <array>
#include <utility>

namespace wigner {

SlabFft::SlabFft(const Slabs& slabs) : own_(slabs.own), padded_(own_) {
  const int dimension = slabs.mesh.dimension();
  std::array<std::ptrdiff_t, max_dimension> nodes{};
  for (int axis = 0; axis < dimension; ++axis) nodes[axis] = slabs.mesh[axis].nodes();
  std::array<std::ptrdiff_t, max_dimension> halved = nodes;
  halved[dimension - 1] = nodes[dimension - 1] / 2 + 1;
  Region kept;
  for (int axis = 0; axis < dimension; ++axis) kept.along[axis] = {0, halved[axis]};

  const Communicator& team = slabs.team.value();
  if (team.size() == 1) {
    for (Index i = 0; i < kept.size(); ++i) modes_.push_back(kept.node(i));
    values_ = Buffer(own_.size());
    spectrum_ = Buffer(2 * kept.size());
    const std::vector<int> lengths(nodes.begin(), nodes.end());
    fftw_complex* modes = as_complex(spectrum_.data());
    forward_ =
        FftPlan(fftw_plan_dft_r2c(dimension, lengths.data(), values_.data(), modes, FFTW_ESTIMATE));
    backward_ =
        FftPlan(fftw_plan_dft_c2r(dimension, lengths.data(), modes, values_.data(), FFTW_ESTIMATE));
    return;
  }

  // The modes are left in slabs across y, with x as their second axis, which saves two all-to-alls.
  fftw_mpi_init();
  std::array<std::ptrdiff_t, 2> counts{};
  std::array<std::ptrdiff_t, 2> firsts{};
  const Index room = fftw_mpi_local_size_transposed(dimension, halved.data(), team.handle(),
                                                    &counts[0], &firsts[0], &counts[1], &firsts[1]);
  kept.along[1] = std::exchange(kept.along[0], {firsts[1], firsts[1] + counts[1]});
  for (Index i = 0; i < kept.size(); ++i) {
    const auto [y, x, z] = kept.node(i);
    modes_.push_back({x, y, z});
  }
  padded_.along[dimension - 1].end = 2 * halved[dimension - 1];
  values_ = Buffer(2 * room);
  spectrum_ = Buffer(2 * room);
  fftw_complex* modes = as_complex(spectrum_.data());
  forward_ = FftPlan(fftw_mpi_plan_dft_r2c(dimension, nodes.data(), values_.data(), modes,
                                           team.handle(), FFTW_ESTIMATE | FFTW_MPI_TRANSPOSED_OUT));
  backward_ = FftPlan(fftw_mpi_plan_dft_c2r(dimension, nodes.data(), modes, values_.data(),
                                            team.handle(), FFTW_ESTIMATE | FFTW_MPI_TRANSPOSED_IN));
}

void SlabFft::forward(std::span<const double> values) {
  unpack(values.data(), padded_, own_, values_.data());
  forward_.execute();
}

void SlabFft::backward(std::span<double> values) {
  backward_.execute();
  pack(values_.data(), padded_, own_, values.data());
}

}  // namespace wigner

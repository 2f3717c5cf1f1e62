#include "device/stationary/fast_electrons.hpp"

#include <algorithm>
#include <cmath>

namespace wigner {

template <class Scalar>
FastElectrons<Scalar>::FastElectrons(const Slope& slope, Scalar shift, Index count)
    : slope_(slope), count_(count), transform_(slope.problem().k.nodes()) {
  if (count == 0) return;
  const StationaryProblem& problem = slope.problem();
  const double h = 2 * problem.x.spacing();
  for (const double slowness : slope.slowness()) {
    shifted_.push_back(std::exp(-h / 2 * std::abs(slowness) * shift));
  }
  // The implicit midpoint rule of the slowest row. For the faster ones it is then stable too.
  const double lever =
      h / 2 * slope.slowness()[problem.k.nodes() - count] * static_cast<double>(problem.k.nodes());
  for (Index node = 0; node < problem.x.cells; node += 2) {
    for (Index channel = 0; channel < std::ssize(problem.channels); ++channel) {
      const auto at = [&](Index step, Index j) {
        return slope.multiplier(node + step, channel)[j];
      };
      for (Index j = 0; j < slope.modes(); ++j) {
        const Complex mean = (at(0, j) + 4.0 * at(1, j) + at(2, j)) / 6.0;
        const Complex divisor = 1.0 - lever * mean;
        const double square = divisor.real() * divisor.real() + divisor.imag() * divisor.imag();
        steps_.push_back(times(mean, std::conj(divisor)) * (h / square));
      }
    }
  }
}

template <class Scalar>
void FastElectrons<Scalar>::solve(std::span<const Scalar> defects, std::span<Scalar> ends) {
  if (count_ == 0) return;
  for (const Index channel : slope_.problem().own_channels()) {
    for (const bool rightwards : {true, false}) march(channel, rightwards, defects, ends);
  }
  slope_.problem().share_channels(ends);
}

template <class Scalar>
void FastElectrons<Scalar>::march(Index channel, bool rightwards, std::span<const Scalar> defects,
                                  std::span<Scalar> ends) {
  const StationaryProblem& problem = slope_.problem();
  const Index size = problem.k.nodes();
  const Index rows = problem.rows();
  const Index pairs = problem.pairs();
  const Index first = rightwards ? size - count_ : 0;
  const Index offset = channel * size + first;
  const double sign = rightwards ? 1 : -1;
  const double* slowness = &slope_.slowness()[first];
  const Scalar* shifted = &shifted_[first];
  Scalar* column = transform_.column() + first;
  std::vector<Scalar> middle(count_);

  Scalar* from = &ends[(rightwards ? 0 : pairs) * rows + offset];
  for (Index i = 0; i < count_; ++i) from[i] = defects[pairs * rows + offset + i] * slowness[i];
  for (Index step = 0; step < pairs; ++step) {
    const Index pair = rightwards ? step : pairs - 1 - step;
    const Scalar* defect = &defects[pair * rows + offset];
    Scalar* to = rightwards ? from + rows : from - rows;
    for (Index i = 0; i < count_; ++i) {
      middle[i] = times(shifted[i], from[i]) + sign / 2 * slowness[i] * defect[i];
    }
    std::fill_n(transform_.column(), size, Scalar{});
    std::ranges::copy(middle, column);
    transform_.forward();
    transform_.multiply(&steps_[(pair * std::ssize(problem.channels) + channel) * slope_.modes()]);
    transform_.backward();
    for (Index i = 0; i < count_; ++i) {
      to[i] = times(shifted[i], middle[i] + sign * slowness[i] * (column[i] + 0.5 * defect[i]));
    }
    from = to;
  }
}

template class FastElectrons<double>;
template class FastElectrons<Complex>;

}  // namespace wigner

#pragma once

#include <span>
#include <vector>

#include "device/stationary/slope.hpp"

namespace wigner {

/// An approximate solution for the rows far from k = 0. These electrons never turn, so each half
/// of them is marched from its contact to the other one, at one pair of transforms a step.
template <class Scalar>
class FastElectrons {
 public:
  /// For `count` rows at each end of the k grid.
  FastElectrons(const Slope& slope, Scalar shift, Index count);

  /// Sets those rows of `ends` to the change that has these defects.
  void solve(std::span<const Scalar> defects, std::span<Scalar> ends);

 private:
  void march(Index channel, bool rightwards, std::span<const Scalar> defects,
             std::span<Scalar> ends);

  const Slope& slope_;
  Index count_;
  EtaTransform<Scalar> transform_;
  std::vector<Complex> steps_;   ///< for each pair, channel and mode
  std::vector<Scalar> shifted_;  ///< what the shift does to each row over half a pair
};

}  // namespace wigner

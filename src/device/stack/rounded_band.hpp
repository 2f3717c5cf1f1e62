#pragma once

#include <array>
#include <vector>

#include "device/stack/stack.hpp"

namespace wigner {

/// The band profile of a stack as a k grid can carry it.
///
/// A sharp step scatters to every k, and what wraps round the grid leaks through the barriers.
/// A hard cut of its spectrum rings all the way to the contacts, which drain the ringing as a false
/// current. So the spectrum is multiplied by F = e^(−u) (1 + u + u²/2), u = (p·width)²/2, which is
/// flat to sixth order and leaves the profile alone a few widths away. What the lost part did to
/// the electrons in second order is put back as a thin well at each step.
class RoundedBand {
 public:
  RoundedBand(const Stack& stack, double width);

  double offset(double x) const;
  /// Stack::linear_share with its two corners rounded by the same filter.
  double linear_share(double x) const;

 private:
  std::vector<BandStep> steps_;
  std::vector<double> well_areas_;
  double left_offset_;
  std::array<double, 2> faces_;
  double width_;
};

}  // namespace wigner

#pragma once

#include "physics/model/potential.hpp"

namespace wigner {

/// Interpolates a function from the nodes of a mesh to other points, one axis at a time. Along a
/// periodic axis it sums the Fourier series; beyond a bounded one the function keeps its last
/// value.
class Resampler {
 public:
  Resampler(const Mesh& from, const PointProduct& to);

  std::vector<double> operator()(std::vector<double> values) const;

 private:
  std::vector<Index> rows_;
  std::vector<std::vector<double>> matrices_;
};

}  // namespace wigner

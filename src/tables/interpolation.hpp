#pragma once

#include <vector>

#include "core/grid.hpp"

namespace wigner {

enum class Shape {
  smooth,    ///< a fourth-order cubic spline, kept from ringing at steps
  monotone,  ///< never outside the range of the surrounding nodes
};

/// Interpolates a row-major array on one to three ascending axes. Constant beyond its edges.
/// Holds 2^d numbers per node, and may be called from several threads.
class GriddedFunction {
 public:
  /// Throws InputError unless the axes ascend strictly, the sizes match and all is finite.
  GriddedFunction(std::vector<std::vector<double>> axes, std::vector<double> values, Shape shape);

  double operator()(const Point& point) const;

 private:
  template <int dimension>
  double evaluate(const Point& point) const;
  void differentiate(int axis);

  std::vector<std::vector<double>> axes_;
  Shape shape_;
  MultiIndex strides_{};
  /// [node][m]: the derivative along each axis whose bit is set in m, so m = 0 is the value.
  std::vector<double> derivatives_;
};

/// Interpolates y(x) on ascending nodes. Constant beyond its ends.
class Curve {
 public:
  Curve(std::vector<double> x, std::vector<double> y, Shape shape)
      : function_({std::move(x)}, std::move(y), shape) {}

  double operator()(double x) const { return function_({x, 0, 0}); }

 private:
  GriddedFunction function_;
};

}  // namespace wigner

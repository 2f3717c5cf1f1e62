#pragma once

#include <functional>

#include "core/buffer.hpp"
#include "stepping/problem.hpp"

namespace wigner {

/// Errors of free flight, summed over rows from their differences along x.
struct RowErrors {
  double square = 0;  ///< Σ w², which they are to be divided by
  Point fading{};     ///< what the shifts along each axis take from that in one step
  /// The square of the rate v'' ∂x³w/24, which flight along v(k) lacks against the exact band.
  double band = 0;

  void add(const Problem& problem, Index k, const double* row, Buffer& scratch);
};

/// Calls visit(values, count) for stretches of a row's differences of that order, divided by
/// 2^order so that the shortest wave keeps its amplitude. An axis too short for them has none.
void for_differences(const double* row, const Mesh& space, int axis, int order, Buffer& scratch,
                     const std::function<void(const double*, Index)>& visit);

}  // namespace wigner

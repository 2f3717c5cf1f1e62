#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <string>

#include "core/fft_plan.hpp"
#include "core/grid.hpp"

namespace wigner {

enum class ShiftKind { spline, lagrange, fourier, linear, upwind };

/// What enters through the faces of an axis. Both open kinds let whatever reaches a face leave.
enum class Boundary { zero, periodic, inflow };

using Velocity = std::function<Point(const Point& k)>;

/// The rate at which the mode e^(iq·x) of row k turns.
using Frequency = std::function<double(const Point& k, const Point& q)>;

/// The greatest |v| along each axis, over all k nodes.
inline Point top_speeds(const Mesh& waves, const Velocity& velocity) {
  Point speeds{};
  for (Index node = 0; node < waves.size(); ++node) {
    const Point v = velocity(waves.point(node));
    for (int axis = 0; axis < max_dimension; ++axis) {
      speeds[axis] = std::max(speeds[axis], std::abs(v[axis]));
    }
  }
  return speeds;
}

/// [axis][0: at min, 1: at max]
template <class T>
using PerFace = std::array<std::array<T, 2>, max_dimension>;

/// x_min, x_max, y_min…
inline std::string face_name(int axis, int face) {
  return std::string(space_names[axis]) + (face == 0 ? "_min" : "_max");
}

struct TransportSettings {
  Velocity velocity;
  /// Empty for q·v. Only the Fourier shift can follow another.
  Frequency frequency;
  ShiftKind shift = ShiftKind::spline;
  int lagrange_points = 8;
  /// `periodic` exactly where the grid's axis is.
  std::array<Boundary, max_dimension> boundaries{};
  /// The w that each face of an inflow axis supplies. Where it is empty, the initial state does.
  PerFace<PhaseFunction> feeds;
};

}  // namespace wigner

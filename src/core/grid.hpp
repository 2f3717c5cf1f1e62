#pragma once

#include <array>
#include <compare>
#include <cstdint>
#include <functional>
#include <numbers>
#include <span>
#include <string_view>
#include <vector>

namespace wigner {

using Index = std::int64_t;

inline constexpr double pi = std::numbers::pi;
inline constexpr int max_dimension = 3;
inline constexpr std::array<std::string_view, max_dimension> space_names{"x", "y", "z"};
inline constexpr std::array<std::string_view, max_dimension> wave_names{"kx", "ky", "kz"};

/// Coordinates past the dimension are zero.
using Point = std::array<double, max_dimension>;
using MultiIndex = std::array<Index, max_dimension>;

using SpaceFunction = std::function<double(const Point& x, double time)>;
using PhaseFunction = std::function<double(const Point& x, const Point& k)>;

constexpr Index ceil_div(Index a, Index b) { return (a + b - 1) / b; }
constexpr Index round_up(Index a, Index multiple) { return ceil_div(a, multiple) * multiple; }
constexpr Index wrap(Index i, Index period) { return ((i % period) + period) % period; }

/// Half-open range of indices.
struct Range {
  Index begin = 0;
  Index end = 0;

  Index size() const { return end - begin; }
  bool contains(Index i) const { return begin <= i && i < end; }
  auto operator<=>(const Range&) const = default;
};

/// Evenly spaced nodes. On a periodic axis `max` is the same point as `min`, and is no node.
struct Axis {
  double min = 0;
  double max = 1;
  Index cells = 1;
  bool periodic = false;

  Index nodes() const { return periodic ? cells : cells + 1; }
  double length() const { return max - min; }
  double spacing() const { return length() / static_cast<double>(cells); }
  double node(Index i) const { return min + static_cast<double>(i) * spacing(); }
  std::vector<double> coordinates() const;

  /// The signed number of entry i of a discrete Fourier transform; Nyquist counts as negative.
  Index mode(Index i) const { return 2 * i < cells ? i : i - cells; }
  bool is_nyquist(Index i) const { return 2 * i == cells; }
  /// The conjugate variable of that entry: η for a k axis.
  double frequency(Index i) const { return 2 * pi * static_cast<double>(mode(i)) / length(); }
  double max_frequency() const { return pi / spacing(); }

  bool operator==(const Axis&) const = default;
};

/// The product of one to three axes, flattened with the last axis running fastest.
class Mesh {
 public:
  Mesh() = default;
  explicit Mesh(std::vector<Axis> axes) : axes_(std::move(axes)) {}

  int dimension() const { return static_cast<int>(axes_.size()); }
  const Axis& operator[](int axis) const { return axes_[axis]; }
  std::span<const Axis> axes() const { return axes_; }

  Index size() const;
  Index stride(int axis) const;
  double cell_volume() const;
  bool fully_periodic() const;

  MultiIndex unflatten(Index flat) const;
  Index flatten(const MultiIndex& index) const;
  Point point(Index flat) const;
  /// The function at every node.
  std::vector<double> sample(const SpaceFunction& function, double time) const;

  bool operator==(const Mesh&) const = default;

 private:
  std::vector<Axis> axes_;
};

/// Phase space. A field is a matrix with one row per k node and one column per x node.
struct Grid {
  Mesh x;
  Mesh k;

  int dimension() const { return x.dimension(); }
  Index cells() const { return x.size() * k.size(); }
  /// dk/(2π)^d, so that n = k_weight · Σ_k w.
  double k_weight() const;
};

}  // namespace wigner

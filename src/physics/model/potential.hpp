#pragma once

#include <array>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "core/region.hpp"

namespace wigner {

struct Interval {
  double from;
  double to;
};

/// Every combination of these coordinates, the last running fastest.
struct PointProduct {
  std::array<std::vector<double>, max_dimension> axes{{{0.0}, {0.0}, {0.0}}};

  static PointProduct nodes_of(const Block& block);
  Index size() const { return std::ssize(axes[0]) * std::ssize(axes[1]) * std::ssize(axes[2]); }
};

/// A jump or a pole of V, which Θ sees without its wavenumbers beyond a cutoff. That moves the
/// density there by the share (2m/ħ²) strength / cutoff^order.
struct PotentialEdge {
  double strength;
  double order;
  double cutoff;
};

/// One additive part of the external potential energy. Θ also needs it beyond the domain.
class Potential {
 public:
  virtual ~Potential() = default;

  /// Adds V as Θ sees it.
  virtual void add_to(const PointProduct& points, double time, std::span<double> values) const = 0;
  /// Adds V as the user gave it, which differs where it has sharp edges.
  virtual void add_as_given(const PointProduct& points, double time,
                            std::span<double> values) const {
    add_to(points, time, values);
  }
  virtual std::optional<PotentialEdge> edge_along(int /*axis*/) const { return std::nullopt; }
  virtual bool depends_on_time() const { return false; }

  /// Whether Θ sees it with its short waves cut off, so that its slope is not the force.
  bool is_band_limited() const { return edge_along(0) || edge_along(1) || edge_along(2); }
};

using Potentials = std::vector<std::shared_ptr<const Potential>>;

/// The sum of the parts, as Θ sees it.
std::vector<double> sample(const Potentials& parts, const PointProduct& points, double time);
/// The parts that depend on time, or those that do not.
Potentials select_by_time_dependence(const Potentials& parts, bool depends_on_time);

}  // namespace wigner

// The electron's energy −Z e²/(4πε0 r) near a point charge Z. Like a sharp edge, it loses the
// wavenumbers beyond a cutoff q, which the k grid could only alias.

#include <algorithm>
#include <cmath>

#include "physics/potentials/barrier.hpp"
#include "physics/potentials/potentials.hpp"

namespace wigner {
namespace {

/// What is left of 1/u in space: (2/π) Si(u)/u.
double inverse_in_space(double u) { return 2 / pi * (u < 1e-8 ? 1 : sine_integral(u) / u); }

/// What is left of it in a plane: ∫ J0(t) dt / u from 0 to u.
double inverse_in_plane(double u) {
  if (u > 60) {
    const double s = 1 / (u * u);  // integrating the tail by parts gives an asymptotic series
    return (1 + ::j1(u) * (1 - s + 9 * s * s) - ::j0(u) / u * (1 - 3 * s + 45 * s * s)) / u;
  }
  // The mean of sinc(u sin θ), for which the midpoint rule converges faster than any power.
  const int nodes = 8 + static_cast<int>(u / 3);
  double sum = 0;
  for (int i = 0; i < nodes; ++i) {
    const double angle = u * std::sin(pi * (i + 0.5) / (2 * nodes));
    sum += angle < 1e-8 ? 1 : std::sin(angle) / angle;
  }
  return sum / nodes;
}

/// An even function without short waves, by cubics through a table. Θ asks for it in every cell.
class EvenTable {
 public:
  explicit EvenTable(double (*function)(double)) : function_(function), values_(entries + 3) {
    for (Index i = 0; i < std::ssize(values_); ++i)
      values_[i] = function(std::abs(static_cast<double>(i - 1)) / per_unit);
  }

  double operator()(double u) const {
    const double place = u * per_unit;
    if (place >= entries) return function_(u);
    const auto i = static_cast<Index>(place);
    const double t = place - static_cast<double>(i);
    const double* v = &values_[i];
    return t * (t - 1) * ((t + 1) * v[3] - (t - 2) * v[0]) / 6 +
           (t + 1) * (t - 2) * ((t - 1) * v[1] - t * v[2]) / 2;
  }

 private:
  static constexpr double per_unit = 64;
  static constexpr Index entries = 1 << 14;

  double (*function_)(double);
  std::vector<double> values_;
};

const EvenTable& band_limited_inverse(int dimension) {
  if (dimension == 3) {
    static const EvenTable in_space(inverse_in_space);
    return in_space;
  }
  static const EvenTable in_plane(inverse_in_plane);
  return in_plane;
}

class PointCharge final : public Potential {
 public:
  /// V tends to strength/r.
  PointCharge(const Point& position, double strength, double cutoff, int dimension)
      : position_(position),
        strength_(strength),
        cutoff_(cutoff),
        dimension_(dimension),
        inverse_(band_limited_inverse(dimension)) {}

  void add_to(const PointProduct& points, double /*time*/,
              std::span<double> values) const override {
    auto value = values.begin();
    for (const double x : points.axes[0]) {
      for (const double y : points.axes[1]) {
        for (const double z : points.axes[2]) {
          const double r = std::hypot(x - position_[0], y - position_[1], z - position_[2]);
          *value++ += strength_ * cutoff_ * inverse_(cutoff_ * r);
        }
      }
    }
  }

  /// The cusp of ψ has the spectrum −2m ψ(0) V(q)/(ħq)², of which all beyond the cutoff is lost.
  std::optional<PotentialEdge> edge_along(int axis) const override {
    if (axis >= dimension_) return std::nullopt;
    return PotentialEdge{(dimension_ == 3 ? 4 / pi : 2) * std::abs(strength_), 1, cutoff_};
  }

 private:
  Point position_;
  double strength_;
  double cutoff_;
  int dimension_;
  const EvenTable& inverse_;
};

void read_charges(const Reading& reading, const Section& table, Potentials& parts) {
  const Grid& grid = reading.model.grid;
  for (const Section& entry : table.sections("charge")) {
    if (grid.dimension() == 1) {
      entry.fail("",
                 "on a line 1/|x| cannot be integrated, and has no ground state; use two or three "
                 "axes, or a soft core such as potential.expression = \"-1/sqrt(x^2 + 2)\"");
    }
    const Point position = entry.per_axis("position", grid.dimension());
    const double strength =
        -entry.number("charge") * reading.model.material.units.coulomb / (4 * pi);
    double cutoff = HUGE_VAL;
    for (const Axis& k : grid.k.axes())
      cutoff = std::min(cutoff, read_bandwidth(reading.deck) * k.length() / 2);
    parts.push_back(std::make_shared<PointCharge>(position, strength, cutoff, grid.dimension()));
  }
}

}  // namespace

PotentialKind point_charge_kind() {
  return {{{"potential.charge.position", "of a point charge"},
           {"potential.charge.charge", "in units of e; a positive one attracts"}},
          read_charges};
}

}  // namespace wigner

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

class PointCharge final : public Potential {
 public:
  /// V tends to strength/r.
  PointCharge(const Point& position, double strength, double cutoff, int dimension)
      : position_(position),
        strength_(strength),
        cutoff_(cutoff),
        inverse_(dimension == 3 ? inverse_in_space : inverse_in_plane) {}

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

  bool is_band_limited() const override { return true; }

 private:
  Point position_;
  double strength_;
  double cutoff_;
  double (*inverse_)(double);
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

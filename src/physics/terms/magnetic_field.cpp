// The Lorentz force of a uniform field on an electron, dk/dt = −v × b with b = eB/ħ. With k the
// kinetic wavevector and a parabolic band, it is exactly classical. In u = k/√m it is a rotation.

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "physics/sweep/band_matrix.hpp"
#include "physics/terms/terms.hpp"

namespace wigner {
namespace {

/// dk/dt and the motion that it gives.
class Cyclotron {
 public:
  explicit Cyclotron(const Material& material) : material_(material) {
    const Point& mass = material.mass;
    for (int axis = 0; axis < max_dimension; ++axis) {
      roots_[axis] = std::sqrt(mass[axis]);
      spin_[axis] = material.units.hbar * material.magnetic[axis] /
                    std::sqrt(mass[(axis + 1) % 3] * mass[(axis + 2) % 3]);
    }
  }

  double frequency() const { return std::hypot(spin_[0], spin_[1], spin_[2]); }
  double root_mass(int axis) const { return roots_[axis]; }
  Point force(const Point& k) const { return cross(material_.magnetic, material_.velocity(k)); }

  /// u after this time, by Rodrigues' formula.
  Point rotate(Point u, double time) const {
    const double rate = frequency();
    const Point once = cross(spin_, u);
    const Point twice = cross(spin_, once);
    for (int axis = 0; axis < max_dimension; ++axis) {
      u[axis] += std::sin(rate * time) / rate * once[axis] +
                 2 * std::pow(std::sin(rate * time / 2) / rate, 2) * twice[axis];
    }
    return u;
  }

  Point carry(Point k, double time) const {
    for (int axis = 0; axis < max_dimension; ++axis) k[axis] /= roots_[axis];
    k = rotate(k, time);
    for (int axis = 0; axis < max_dimension; ++axis) k[axis] *= roots_[axis];
    return k;
  }

 private:
  Material material_;
  Point roots_{};
  Point spin_{};  ///< the angular velocity of u
};

class LorentzForce final : public Flow {
 public:
  explicit LorentzForce(const TermContext& context)
      : waves_(context.model.grid.k),
        cyclotron_(context.model.material),
        lines_(tile_lines(waves_, context.sweep.layout().slots())) {
    if (context.duration > 0) {
      plan_rotation(context.step);
    } else {
      plan_rate();
    }
  }

  void add_rate(const double* w, Index /*first_column*/, double* rate) const override {
    for (const auto& [axis, slope, forces] : pushes_) {
      for (Index line = 0; line < lines_[axis].count(); ++line) {
        lines_[axis].add(-forces[line], slope, line, w, rate);
      }
    }
  }

  void advance(Tile& w, Index /*first_column*/) const override {
    for (const auto& [axis, across, shifts] : shears_) {
      const TileLines& lines = lines_[axis];
      for (Index line = 0; line < lines.count(); ++line) {
        lines.apply(shifts[lines.node(line)[across]], line, w.values.data(), w.values.data());
      }
    }
  }

  Point carry(const Point& k, double time) const override { return cyclotron_.carry(k, time); }

 private:
  /// The force along an axis is the same all along a line.
  struct Push {
    int axis;
    BandMatrix slope;
    std::vector<double> forces;  ///< in cells
  };
  /// Moves each line along an axis, in proportion to its k along another.
  struct Shear {
    int axis;
    int across;
    std::vector<BandMatrix> shifts;
  };

  void plan_rate() {
    for (int axis = 0; axis < waves_.dimension(); ++axis) {
      std::vector<double> forces;
      for (Index line = 0; line < lines_[axis].count(); ++line) {
        const Point k = waves_.point(waves_.flatten(lines_[axis].node(line)));
        forces.push_back(cyclotron_.force(k)[axis] / waves_[axis].spacing());
      }
      if (std::ranges::all_of(forces, [](double force) { return force == 0; })) continue;
      pushes_.push_back(
          {axis, BandMatrix::uniform(waves_[axis], wave_spike(waves_[axis]).slope()), forces});
    }
  }

  /// A rotation is one about x, then y, then z, and each of those is three shears.
  void plan_rotation(double step) {
    const Point x = cyclotron_.rotate({1, 0, 0}, step);
    const Point y = cyclotron_.rotate({0, 1, 0}, step);
    const Point z = cyclotron_.rotate({0, 0, 1}, step);
    const Point angles{std::atan2(y[2], z[2]), -std::asin(x[2]), std::atan2(x[1], x[0])};
    for (int about = 0; about < max_dimension; ++about) {
      if (angles[about] == 0) continue;
      const int first = (about + 1) % 3;
      const int second = (about + 2) % 3;
      const Shear outer = shear(first, second, -std::tan(angles[about] / 2));
      shears_.insert(shears_.end(), {outer, shear(second, first, std::sin(angles[about])), outer});
    }
  }

  Shear shear(int axis, int across, double slope) const {
    const Axis& along = waves_[axis];
    const double cells =
        slope * cyclotron_.root_mass(axis) / cyclotron_.root_mass(across) / along.spacing();
    Shear result{axis, across, {}};
    for (const double k : waves_[across].coordinates()) {
      result.shifts.push_back(BandMatrix::uniform(along, wave_spike(along).moved(cells * k)));
    }
    return result;
  }

  Mesh waves_;
  Cyclotron cyclotron_;
  std::vector<TileLines> lines_;
  std::vector<Push> pushes_;
  std::vector<Shear> shears_;
};

double fastest_turning(const Cyclotron& cyclotron, const Mesh& waves) {
  double fastest = 0;
  for (Index node = 0; node < waves.size(); ++node) {
    const Point force = cyclotron.force(waves.point(node));
    double rate = 0;
    for (int axis = 0; axis < waves.dimension(); ++axis)
      rate += std::abs(force[axis]) * waves[axis].max_frequency();
    fastest = std::max(fastest, rate);
  }
  return fastest;
}

Point read_field_vector(const Section& physics, int dimension) {
  const std::string key = "magnetic_field";
  const std::vector<double> given = physics.numbers(key);
  if (physics.is_list(key) && given.size() != 3) {
    physics.fail(key, "give one number, which is along z, or the list [Bx, By, Bz]");
  }
  const Point field =
      given.size() == 3 ? Point{given[0], given[1], given[2]} : Point{0, 0, given[0]};
  if (dimension == 1 && field != Point{}) {
    physics.fail(
        key,
        "turns k in a plane, which a 1D grid does not have; add grid.y and grid.ky, or remove it");
  }
  if (dimension == 2 && (field[0] != 0 || field[1] != 0)) {
    physics.fail(
        key,
        "a field in the plane would turn k out of it; give it along z, or add grid.z and grid.kz");
  }
  return field;
}

void read_magnetic_field(const Reading& reading) {
  const Section physics = reading.deck.section("physics");
  if (!physics.has("magnetic_field")) return;
  Model& model = reading.model;
  const Point field = read_field_vector(physics, model.grid.dimension());
  if (field == Point{}) return;
  for (const EquationTerm& term : model.terms) {
    if (!term.bends_flight) continue;
    physics.fail(
        "magnetic_field",
        "the Lorentz force is exact for a parabolic band only; remove it, or " + term.name);
  }
  const Units& units = model.material.units;
  for (int axis = 0; axis < max_dimension; ++axis)
    model.material.magnetic[axis] = units.tesla * field[axis] / units.hbar;
  const Cyclotron cyclotron(model.material);
  const double frequency = cyclotron.frequency();
  // Shears by larger angles would push the state across the ends of the k axes.
  constexpr double largest_angle = 1;
  if (frequency * reading.step > largest_angle && !reading.step_has_limit) {
    reading.deck.section("time").fail(
        "step",
        fmt::format("turns k by {:.3g} radians in this magnetic field, and the limit is {:g}; "
                    "shorten it to {:.2g}",
                    frequency * reading.step, largest_angle, 0.9 * largest_angle / frequency));
  }
  const Point& b = model.material.magnetic;
  model.terms.push_back(
      {.name = "physics.magnetic_field",
       .stiffness = {.oscillation = fastest_turning(cyclotron, model.grid.k)},
       .memory = [](const Placement&) { return Memory{.tiles = 2}; },
       .build =
           [](const TermContext& context, Operators& operators) {
             operators.flows.push_back(std::make_unique<LorentzForce>(context));
           },
       .summary = fmt::format(
           "magnetic field: a cyclotron period of {:.4g}, and a magnetic length of {:.4g}",
           2 * pi / frequency, 1 / std::sqrt(std::hypot(b[0], b[1], b[2]))),
       .bends_flight = true});
}

}  // namespace

TermKind magnetic_field_kind() {
  return {{{"physics.magnetic_field", "uniform, in tesla: a number along z, or [Bx, By, Bz]"}},
          read_magnetic_field};
}

}  // namespace wigner

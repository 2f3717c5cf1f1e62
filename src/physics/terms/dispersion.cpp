// An exact band E(k): the mode e^(iq·x) of row k turns at the rate (E(k + q/2) − E(k − q/2))/ħ.

#include <algorithm>
#include <cmath>

#include "physics/terms/terms.hpp"

namespace wigner {
namespace {

using BandFunction = std::function<double(const Point& k)>;

Point moved_by(Point k, double share, const Point& q) {
  for (int axis = 0; axis < max_dimension; ++axis) k[axis] += share * q[axis];
  return k;
}

/// ∇E/ħ, by fourth-order differences that are fine beside the mesh.
Velocity group_velocity(const BandFunction& band, const Mesh& waves, double hbar) {
  return [=](const Point& k) {
    Point velocity{};
    for (int axis = 0; axis < waves.dimension(); ++axis) {
      Point step{};
      step[axis] = waves[axis].spacing() / 128;
      const auto across = [&](double steps) {
        return band(moved_by(k, steps, step)) - band(moved_by(k, -steps, step));
      };
      velocity[axis] = (8 * across(1) - across(2)) / (12 * step[axis] * hbar);
    }
    return velocity;
  };
}

/// Whether the k axis spans whole Brillouin zones.
bool repeats_along(const BandFunction& band, const Mesh& waves, int axis) {
  Point period{};
  period[axis] = waves[axis].length();
  double mismatch = 0;
  double size = 0;
  for (Index node = 0; node < waves.size(); ++node) {
    const double energy = band(waves.point(node));
    mismatch = std::max(mismatch, std::abs(band(moved_by(waves.point(node), 1, period)) - energy));
    size = std::max(size, std::abs(energy));
  }
  return mismatch <= 1e-6 * size;
}

/// The formula fails here, before any work, if it is not finite as far out as k ± q/2 goes.
void try_beyond_the_grid(const BandFunction& band, const Grid& grid) {
  std::vector<Axis> axes;
  for (int axis = 0; axis < grid.dimension(); ++axis) {
    const double beyond = grid.x[axis].max_frequency() / 2;
    axes.push_back(
        {grid.k[axis].min - beyond, grid.k[axis].max + beyond, grid.dimension() == 1 ? 1021 : 31});
  }
  Mesh(axes).sample([&](const Point& k, double /*time*/) { return band(k); }, 0);
}

void require_fourier_shift(const Reading& reading) {
  if (!reading.model.grid.x.fully_periodic()) {
    reading.deck.section("physics").fail(
        "dispersion",
        "an exact band couples all of x, so every boundary must be \"periodic\"; set them so, and "
        "add an [absorber] for what is to leave");
  }
  const Section method = reading.deck.section("method");
  if (method.text("shift", "fourier") == "fourier") return;
  method.fail(
      "shift",
      "only the \"fourier\" shift can follow physics.dispersion; choose it, or remove this key");
}

void read_dispersion(const Reading& reading) {
  const Section physics = reading.deck.section("physics");
  if (!physics.has("dispersion")) return;
  if (physics.has("velocity"))
    physics.fail("velocity", "follows from physics.dispersion; remove it");
  Model& model = reading.model;
  const double hbar = model.material.units.hbar;
  const BandFunction band = [formula = physics.phase_function("dispersion", model.grid.dimension(),
                                                              false)](const Point& k) {
    return formula({}, k);
  };
  model.material.band = band;
  model.transport.velocity = group_velocity(band, model.grid.k, hbar);
  for (int axis = 0; axis < model.grid.dimension(); ++axis) {
    try {
      model.material.band_repeats[axis] = repeats_along(band, model.grid.k, axis);
    } catch (const InputError&) {
      // A band that ends within a zone of the grid does not repeat.
    }
  }
  EquationTerm term{.name = "physics.dispersion", .bends_flight = true};
  if (!model.any_term(&EquationTerm::is_classical)) {
    require_fourier_shift(reading);
    try_beyond_the_grid(band, model.grid);
    model.transport.frequency = [band, hbar](const Point& k, const Point& q) {
      return (band(moved_by(k, 0.5, q)) - band(moved_by(k, -0.5, q))) / hbar;
    };
    term.memory = [](const Placement&) { return Memory{.fields = 0.5}; };
  }
  model.terms.push_back(term);
}

}  // namespace

TermKind dispersion_kind() {
  return {{{"physics.dispersion", "the band E(k), in place of the parabola"}}, read_dispersion};
}

}  // namespace wigner

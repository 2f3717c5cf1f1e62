#include "physics/potentials/barrier.hpp"

#include <algorithm>
#include <cmath>
#include <complex>

#include "physics/potentials/potentials.hpp"

namespace wigner {
namespace {

class BarrierPotential final : public Potential {
 public:
  BarrierPotential(const Barrier& barrier, const Grid& grid, double bandwidth)
      : barrier_(barrier), space_(grid.x) {
    for (int axis = 0; axis < grid.dimension(); ++axis) {
      cutoffs_[axis] = bandwidth * grid.k[axis].length() / 2;
    }
  }

  void add_to(const PointProduct& points, double /*time*/,
              std::span<double> values) const override {
    add_box(points, values,
            [&](int axis, double past) { return sine_integral(cutoffs_[axis] * past) / pi; });
  }

  void add_as_given(const PointProduct& points, double /*time*/,
                    std::span<double> values) const override {
    // A node on an edge gets half the height, however the two were rounded.
    add_box(points, values, [&](int axis, double past) {
      return std::abs(past) < 1e-9 * space_[axis].spacing() ? 0 : std::copysign(0.5, past);
    });
  }

  /// ψ'' jumps with V, so the spectrum of ψ falls as the cube of the wavenumber.
  std::optional<PotentialEdge> edge_along(int axis) const override {
    if (!barrier_.extent[axis]) return std::nullopt;
    return PotentialEdge{0.4 * std::abs(barrier_.height), 2, cutoffs_[axis]};
  }

 private:
  /// edge(axis, distance past an edge) rises from −1/2 to 1/2.
  template <class Edge>
  double profile(int axis, double x, const Edge& edge) const {
    if (!barrier_.extent[axis]) return 1;
    const double from = barrier_.extent[axis]->from;
    const double to = barrier_.extent[axis]->to;
    const auto box = [&](double at) { return edge(axis, at - from) - edge(axis, at - to); };
    if (!space_[axis].periodic || !barrier_.repeats[axis]) return box(x);
    const double period = space_[axis].length();
    if (to - from >= period) return 1;
    const double nearest = x - period * std::round((x - (from + to) / 2) / period);
    return box(nearest - period) + box(nearest) + box(nearest + period);
  }

  template <class Edge>
  void add_box(PointProduct points, std::span<double> values, const Edge& edge) const {
    for (int axis = 0; axis < max_dimension; ++axis) {
      for (double& x : points.axes[axis]) x = profile(axis, x, edge);
    }
    auto value = values.begin();
    for (const double along_x : points.axes[0]) {
      for (const double along_y : points.axes[1]) {
        const double height = barrier_.height * along_x * along_y;
        for (const double along_z : points.axes[2]) *value++ += height * along_z;
      }
    }
  }

  Barrier barrier_;
  Mesh space_;
  Point cutoffs_{};
};

Barrier read_barrier(const Section& table, int dimension) {
  Barrier barrier;
  for (int axis = 0; axis < max_dimension; ++axis) {
    const std::string name(space_names[axis]);
    if (!table.has(name)) continue;
    if (axis >= dimension)
      table.fail(name, "the grid has no such axis; add it, or remove this key");
    barrier.extent[axis] = read_interval(table, name);
  }
  if (std::none_of(barrier.extent.begin(), barrier.extent.end(),
                   [](const auto& extent) { return extent.has_value(); })) {
    table.fail("x", "is missing; add it as [from, to]");
  }
  barrier.height = table.number("height");
  return barrier;
}

void read_barriers(const Reading& reading, const Section& table, Potentials& parts) {
  const Grid& grid = reading.model.grid;
  for (const Section& entry : table.sections("barrier")) {
    const double bandwidth = read_bandwidth(reading.deck);
    Barrier barrier = read_barrier(entry, grid.dimension());
    const Section repeats = reading.deck.section("method").section("barriers_repeat");
    for (int axis = 0; repeats.exists() && axis < grid.dimension(); ++axis)
      barrier.repeats[axis] = repeats.flag(std::string(space_names[axis]), true);
    parts.push_back(barrier_potential(barrier, grid, bandwidth));
  }
}

}  // namespace

PotentialKind barrier_kind() {
  return {{{"potential.barrier.<axis>", "[from, to] of a box with sharp edges"},
           {"potential.barrier.height", "of that box"},
           {"method.barriers_repeat.<axis>", "whether boxes repeat along that axis, if periodic"},
           {"method.barrier_bandwidth", "where sharp edges are cut off, in units of k_max"}},
          read_barriers};
}

std::shared_ptr<const Potential> barrier_potential(const Barrier& barrier, const Grid& grid,
                                                   double bandwidth) {
  return std::make_shared<BarrierPotential>(barrier, grid, bandwidth);
}

double read_bandwidth(const Deck& deck) {
  return deck.section("method").positive("barrier_bandwidth", 2);
}

double sine_integral(double x) {
  const double size = std::abs(x);
  if (size < 4) {
    double term = x;  // (−1)^n x^(2n+1) / (2n+1)!
    double sum = x;
    for (int odd = 3; odd < 36; odd += 2) {
      term *= -x * x / (odd * (odd - 1));
      sum += term / odd;
    }
    return sum;
  }
  // Si = π/2 + Im E1(ix), and E1(z) = e^−z / (z + 1 − 1²/(z + 3 − 2²/(z + 5 − …))).
  std::complex<double> tail = 0;
  const auto denominator = [&](int n) { return std::complex<double>(2 * n + 1, size) - tail; };
  for (int n = 3 + static_cast<int>(200 / size); n > 0; --n) {
    const std::complex<double> below = denominator(n);
    tail = std::conj(below) * (n * n / std::norm(below));
  }
  return std::copysign(pi / 2 + (std::polar(1.0, -size) / denominator(0)).imag(), x);
}

}  // namespace wigner

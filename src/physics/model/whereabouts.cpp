#include "physics/model/whereabouts.hpp"

#include <algorithm>
#include <cmath>
#include <random>
#include <vector>

#include "physics/model/supplied.hpp"
#include "wigner/errors.hpp"

namespace wigner {
namespace {

struct PhaseSample {
  Point x{};
  Point k{};
  double size = 0;
};

PhaseSample sample_at(const Coordinates& axes, std::size_t entry) {
  const std::size_t dimension = axes.size() / 2;
  PhaseSample sample;
  for (std::size_t axis = axes.size(); axis-- > 0; entry /= axes[axis].size()) {
    (axis < dimension ? sample.k : sample.x)[axis % dimension] =
        axes[axis][entry % axes[axis].size()];
  }
  return sample;
}

void add_samples(const Coordinates& axes, const std::vector<double>& values,
                 std::vector<PhaseSample>& samples) {
  for (std::size_t entry = 0; entry < values.size(); ++entry)
    samples.emplace_back(sample_at(axes, entry)).size = std::abs(values[entry]);
}

/// The box round the samples that come near the largest, or round the largest few.
std::optional<Whereabouts> box_round(std::vector<PhaseSample>& samples) {
  constexpr std::size_t fewest = 16;
  std::ranges::sort(samples, std::greater(), &PhaseSample::size);
  std::optional<Whereabouts> box;
  for (std::size_t i = 0; i < samples.size() && samples[i].size > 0; ++i) {
    if (i >= fewest && samples[i].size < 1e-3 * samples.front().size) break;
    Whereabouts point;
    for (int axis = 0; axis < max_dimension; ++axis) {
      point.x[axis] = {samples[i].x[axis], samples[i].x[axis]};
      point.k[axis] = {samples[i].k[axis], samples[i].k[axis]};
    }
    box = box ? box->joined(point) : point;
  }
  return box;
}

}  // namespace

Whereabouts Whereabouts::joined(const Whereabouts& other) const {
  const auto hull = [](Interval a, Interval b) {
    return Interval{std::min(a.from, b.from), std::max(a.to, b.to)};
  };
  Whereabouts both;
  for (int axis = 0; axis < max_dimension; ++axis) {
    both.x[axis] = hull(x[axis], other.x[axis]);
    both.k[axis] = hull(k[axis], other.k[axis]);
  }
  return both;
}

std::optional<Whereabouts> locate(const LatticeFunction& w, int per_axis, const Search& search) {
  constexpr int rounds = 3;
  constexpr double powers_of_ten = 3;
  const int dimension = search.dimension;
  // The points of one lattice share a scale, so they are worth less than as many lone ones.
  const double worth = std::pow(per_axis, 1.5 * dimension);
  const double count = 5000 * dimension * dimension / worth;
  std::mt19937 random(1);
  const auto between = [&](double from, double to) {
    return std::lerp(from, to, static_cast<double>(random()) / std::mt19937::max());
  };
  std::optional<Whereabouts> box;
  std::vector<PhaseSample> samples;
  Coordinates axes(2 * dimension, std::vector<double>(per_axis));
  for (int round = 0; round < rounds && (round == 0 || box); ++round) {
    for (int i = 0; i < count; ++i) {
      const double length = search.length * std::pow(10, between(-powers_of_ten, powers_of_ten));
      const double wavenumber =
          std::pow(10, between(-powers_of_ten, powers_of_ten)) / search.length;
      // Later rounds look in and around the box so far.
      const auto draw = [&](double scale, Interval found) {
        return box ? std::lerp(found.from, found.to, between(-0.25, 1.25)) : between(-scale, scale);
      };
      for (int axis = 0; axis < dimension; ++axis) {
        const std::optional<Interval>& domain = search.domain[axis];
        for (double& x : axes[dimension + axis])
          x = domain ? between(domain->from, domain->to)
                     : draw(length, box ? box->x[axis] : Interval{});
        for (double& k : axes[axis]) k = draw(wavenumber, box ? box->k[axis] : Interval{});
      }
      try {
        add_samples(axes, w(axes), samples);
      } catch (const InputError&) {
        // A formula may overflow far beyond any grid that it was meant for.
      }
    }
    box = box_round(samples);
  }
  return box;
}

std::optional<Whereabouts> locate(const PhaseFunction& w, const Search& search) {
  const auto at_one_point = [&](const Coordinates& axes) {
    const PhaseSample point = sample_at(axes, 0);
    return std::vector{w(point.x, point.k)};
  };
  return locate(at_one_point, 1, search);
}

Whereabouts deepest_well(const Potentials& parts, const Material& material, const Search& search) {
  constexpr double levels_deep = 40;  // in units of ħ²/(m·radius²)
  const int count = search.dimension == 1 ? 101 : 15;
  Whereabouts box;
  for (int doublings = -10; doublings <= 20; ++doublings) {
    const double radius = search.length * std::exp2(doublings / 2.0 - 3);
    PointProduct points;
    for (int axis = 0; axis < search.dimension; ++axis) {
      box.x[axis] = search.domain[axis].value_or(Interval{-radius, radius});
      points.axes[axis].resize(count);
      for (int i = 0; i < count; ++i)
        points.axes[axis][i] = std::lerp(box.x[axis].from, box.x[axis].to, (i + 0.37) / count);
    }
    std::vector<double> values(points.size());
    for (const auto& part : parts) part->add_as_given(points, 0, values);
    const auto plane = std::ssize(values) / count;
    const double rim = std::min(*std::min_element(values.begin(), values.begin() + plane),
                                *std::min_element(values.end() - plane, values.end()));
    const double wavenumber =
        std::sqrt(2 * material.mass[0] * (rim - std::ranges::min(values))) / material.units.hbar;
    box.k.fill({-wavenumber - 4 / radius, wavenumber + 4 / radius});
    if (std::pow(wavenumber * radius, 2) > 2 * levels_deep) break;
  }
  return box;
}

}  // namespace wigner

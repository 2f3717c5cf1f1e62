#include "physics/states/levels/eigensolver.hpp"

#include <algorithm>
#include <cmath>
#include <random>

namespace wigner {
namespace {

constexpr Index always_dense = 200;
constexpr Index most_dense = 2500;
/// Of a residual, as a share of the span of the spectrum.
constexpr double level_tolerance = 1e-12;
constexpr int most_filter_degree = 400;
constexpr int most_applications = 40000;

Waves applied_to(Hamiltonian& hamiltonian, const Waves& waves) {
  Waves result(waves.points, waves.count());
  for (Index n = 0; n < waves.count(); ++n) hamiltonian.apply(waves[n], result[n]);
  return result;
}

Levels all_levels(Hamiltonian& hamiltonian) {
  Waves nodes(hamiltonian.points(), hamiltonian.points());
  for (Index n = 0; n < nodes.count(); ++n) nodes[n][n] = 1;
  Levels levels{.waves = applied_to(hamiltonian, nodes), .has_converged = true};
  levels.energies = diagonalise(levels.waves);
  return levels;
}

/// Noise has no symmetry, so it misses no level. It is the same in every run.
void fill_up_with_noise(Waves& waves, Index points, Index count) {
  std::mt19937_64 bits(waves.values.size());
  waves.points = points;
  while (std::ssize(waves.values) < points * count)
    waves.values.emplace_back(std::ldexp(static_cast<double>(bits()), -63) - 1);
  waves.values.resize(points * count);
}

/// Rayleigh and Ritz: the best levels within the span of the waves.
void rotate_to_levels(Hamiltonian& hamiltonian, Levels& levels) {
  orthonormalise(levels.waves);
  Waves rotation = overlaps(levels.waves, applied_to(hamiltonian, levels.waves));
  levels.energies = diagonalise(rotation);
  levels.waves = combinations(levels.waves, rotation);
}

/// Applies the Chebyshev polynomial that stays within ±1 over the damped energies.
void chebyshev_filter(Hamiltonian& hamiltonian, const Interval& damped, int degree,
                      std::span<Complex> wave) {
  const double centre = (damped.from + damped.to) / 2;
  const double radius = (damped.to - damped.from) / 2;
  std::vector<Complex> before(wave.size());
  std::vector<Complex> now(wave.begin(), wave.end());
  for (int order = 0; order < degree; ++order) {
    hamiltonian.apply(now, wave);
    const double factor = (order == 0 ? 1 : 2) / radius;
    for (std::size_t i = 0; i < wave.size(); ++i)
      before[i] = factor * (wave[i] - centre * now[i]) - before[i];
    std::swap(before, now);
  }
  std::ranges::copy(now, wave.begin());
}

}  // namespace

Index most_levels(Index points) {
  constexpr Index most_values = 8'000'000;
  return points <= most_dense ? points : std::min<Index>(1000, most_values / points);
}

void find_levels(Hamiltonian& hamiltonian, Index count, const Importance& importance,
                 Levels& levels) {
  const Index points = hamiltonian.points();
  const Index block = count + std::max<Index>(4, count / 6);
  if (points <= always_dense || (points <= most_dense && 6 * block > points)) {
    levels = all_levels(hamiltonian);
    return;
  }
  fill_up_with_noise(levels.waves, points, block);
  const double span = hamiltonian.highest() - hamiltonian.lowest();
  std::vector<Complex> residual(points);
  for (int applications = 0;;) {
    rotate_to_levels(hamiltonian, levels);
    const std::vector<double>& energies = levels.energies;
    // The first filter gives the energies that say which levels matter.
    levels.has_converged = applications > 0;
    for (Index n = 0; n < count && levels.has_converged; ++n) {
      hamiltonian.apply(levels.waves[n], residual);
      add_multiple(-energies[n], levels.waves[n], residual);
      levels.has_converged =
          length_of(residual) * importance(energies[n] - energies[0]) <= level_tolerance * span;
    }
    if (levels.has_converged || applications > most_applications) return;

    // No level may gain so much on another that rounding hides that one.
    const Interval damped{energies.back(), hamiltonian.highest()};
    const double growth =
        std::acosh(1 + 2 * (damped.from - hamiltonian.lowest()) / (damped.to - damped.from));
    const int degree = static_cast<int>(std::clamp<double>(20 / growth, 2, most_filter_degree));
    for (Index n = 0; n < block; ++n)
      chebyshev_filter(hamiltonian, damped, degree, levels.waves[n]);
    applications += std::max(degree, 100);
  }
}

}  // namespace wigner

#include <gtest/gtest.h>

#include <cmath>

#include "device/coherent/coherent_solver.hpp"
#include "device/coherent/electrons.hpp"
#include "device/coherent/spectrum.hpp"

namespace wigner {
namespace {

constexpr double planck = device_units.hbar;

Layer slab(double thickness, double offset, double mass, double doping = 0, double gap = HUGE_VAL) {
  return {thickness, Medium{.band_offset = offset,
                            .doping = doping,
                            .mass = mass * device_units.electron_mass,
                            .nonparabolicity = 1 / gap}};
}

Stack stack_at(double temperature, const std::vector<Layer>& layers) {
  return {layers, {layers.front().mass, temperature}};
}

BandProfile unbiased(const Stack& stack) {
  const CoherentSolver solver(stack, {});
  return solver.profile(solver.with_density(solver.solve(0)));
}

TEST(Coherent, ABarrierTransmitsAsBenDanielDukeAndKaneSay) {
  const Layer outer = slab(10, 0, 0.043, 2e-3, 0.75), barrier = slab(2, 1.2, 0.15, 0, 3);
  const BandProfile profile = unbiased(stack_at(300, {outer, barrier, outer}));
  for (const double transverse : {0.0, 0.05}) {
    for (const double energy : {0.1, 0.7}) {
      const double m = outer.mass * (1 + energy / 0.75),
                   mb = barrier.mass * (1 + (energy - 1.2) / 3);
      const double k = std::sqrt(2 * m * energy / (planck * planck) - transverse);
      const double q = std::sqrt(2 * mb * (1.2 - energy) / (planck * planck) + transverse);
      const double ratio = k * mb / (q * m);
      const double exact = 1 / (1 + std::pow((ratio + 1 / ratio) / 2 * std::sinh(2 * q), 2));
      EXPECT_NEAR(Channel(profile, transverse).pass(energy).transmission / exact, 1, 1e-8);
    }
  }
}

TEST(Coherent, AUniformKaneBandIsNeutral) {
  for (const double temperature : {4.0, 300.0}) {
    const Layer bulk = slab(10, 0, 0.043, 2e-2, 0.75);
    for (const double density :
         coherent_density(unbiased(stack_at(temperature, {bulk, bulk, bulk})), 6)) {
      EXPECT_NEAR(density / bulk.doping, 1, 2e-4) << temperature;
    }
  }
}

/// The lowest level of a 5 nm well between barriers of 0.3 eV, and its width behind two such
/// barriers: its speed over its length, times what each barrier lets through.
Resonance lone_level(double mass, double thickness) {
  double low = 0, high = pi / 5, k = 0, q = 0;
  for (int halving = 0; halving < 60; ++halving) {
    k = (low + high) / 2;
    q = std::sqrt(2 * mass * 0.3 / (planck * planck) - k * k);
    (k * std::tan(2.5 * k) < q ? low : high) = k;
  }
  const double leak = std::pow(4 * k * q / (k * k + q * q), 2) * std::exp(-2 * q * thickness);
  return {planck * planck * k * k / (2 * mass), planck * planck * k / mass / (5 + 2 / q) * leak};
}

TEST(Coherent, ResonancesAreFoundAndCarryTheirCurrentHoweverNarrow) {
  // The widths run from 1e-6 to 1e-53 eV, through the change from panels to a pole.
  for (const double thickness : {10.0, 14.0, 16.0, 18.0, 30.0, 100.0}) {
    const Layer outer = slab(10, 0, 0.067, 3e-3), barrier = slab(thickness, 0.3, 0.067);
    const Stack stack = stack_at(4, {outer, barrier, slab(5, 0, 0.067), barrier, outer});
    const Resonance exact = lone_level(outer.mass, thickness);
    BandProfile profile = unbiased(stack);
    const std::vector<Resonance> found = find_spectrum(profile).resonances;
    ASSERT_EQ(found.size(), 2U) << thickness;
    EXPECT_NEAR(found[0].energy, exact.energy, 1e-6);
    EXPECT_NEAR(found[0].width / exact.width, 1, 1e-3) << thickness;
    EXPECT_NEAR(found[0].transmission, 1, 1e-3);

    profile.bias = 1;  // empties the collector, and leaves the bands flat
    const double electrons =
        outer.mass / (pi * planck * planck) * (stack.fermi_level(0) - exact.energy);
    const double current = amperes_per_cm2 * electrons * exact.width / (4 * planck);
    EXPECT_NEAR(coherent_current(profile).value / current, 1, 2e-3) << thickness;
    const std::vector<double> density = coherent_density(profile, 1);
    double held = 0;
    for (std::size_t i = 0; i < density.size(); ++i) {
      if (std::abs(profile.x[i] - 12.5 - thickness) < 2.5 + thickness / 2)
        held += density[i] * profile.volume(i);
    }
    EXPECT_NEAR(held / electrons, 0.5, 5e-3) << thickness;
  }
}

TEST(Coherent, EachLevelOfAMinibandIsFound) {
  std::vector<Layer> layers{slab(10, 0, 0.067, 2e-3), slab(12, 0.3, 0.067)};
  for (int well = 0; well < 6; ++well) layers.insert(layers.end(), {slab(3, 0, 0.067), layers[1]});
  layers.push_back(layers[0]);
  const Spectrum spectrum = find_spectrum(unbiased(stack_at(300, layers)));
  ASSERT_EQ(spectrum.resonances.size(), 6U);
  for (const Resonance& level : spectrum.resonances) EXPECT_NEAR(level.transmission, 1, 1e-3);
}

TEST(Coherent, AMirroredDiodeHasTheMirroredCurrent) {
  std::vector<Layer> layers{slab(20, 0, 0.067, 1e-3), slab(4, 0, 0.067),
                            slab(2, 0.3, 0.067),      slab(5, -0.1, 0.067),
                            slab(3, 0.25, 0.067),     slab(20, 0.02, 0.067, 3e-3)};
  const CoherentSettings settings{.self_consistent = true, .lead_tau = 150};
  const CoherentState forward = CoherentSolver(stack_at(77, layers), settings).solve(0.15);
  std::ranges::reverse(layers);
  const CoherentState backward = CoherentSolver(stack_at(77, layers), settings).solve(-0.15);
  ASSERT_TRUE(forward.converged && backward.converged);
  EXPECT_NEAR(backward.current, -forward.current, forward.error + backward.error);
}

}  // namespace
}  // namespace wigner

#include <gtest/gtest.h>

#include <cmath>
#include <complex>

#include "device/electrostatics/electrostatics.hpp"
#include "device/steady/resolution.hpp"
#include "device/steady/rounded_stack.hpp"
#include "device/steady/transverse.hpp"

namespace wigner {
namespace {

const ElectronGas gaas(0.067 * device_units.electron_mass, 300);

Stack barrier_stack(double thickness, double height) {
  return {{{20, 0, 2e-3}, {thickness, height}, {20, 0, 2e-3}}, gaas};
}

TEST(Stack, ContactsSupplyTheirDoping) {
  const Stack stack({{20, 0, 3e-3}, {5, 0.3}, {20, 0, 1e-6}}, gaas);
  EXPECT_NEAR(gaas.density(stack.fermi_level(0)) / 3e-3, 1, 1e-9);
  // The thin gas is a Boltzmann one, with 4.35e17 states per cm³ in GaAs.
  EXPECT_NEAR(stack.fermi_level(1), gaas.thermal_energy() * std::log(1e-6 / 4.35e-4), 5e-5);
}

TEST(Stack, BiasSeparatesTheFermiLevels) {
  const Stack stack({{20, 0.05, 3e-3}, {5, 0.3}, {20, -0.02, 1e-4}}, gaas);
  const double right = -0.02 + stack.right_potential(0.1) + stack.fermi_level(1);
  EXPECT_NEAR(0.05 + stack.fermi_level(0) - right, 0.1, 1e-14);
}

TEST(Stack, CellsKeepTheChargeOfLayersThatTheyStraddle) {
  const Stack stack({{10, 0, 2e-3, 12}, {0.1, 0, 5e-2, 6}, {10, 0, 1e-3, 12}}, gaas);
  double charge = 0;
  for (int i = -10; i < 90; ++i) charge += 0.3 * stack.mean_doping(0.3 * i, 0.3 * (i + 1));
  EXPECT_NEAR(charge, 13 * 2e-3 + 0.1 * 5e-2 + 16.9 * 1e-3, 1e-14);
  EXPECT_NEAR(stack.mean_permittivity(9.9, 10.1), 8, 1e-12);
}

Layer ramp(double thickness, double from, double to) {
  Layer layer(thickness, from);
  layer.grade = [=](double depth) {
    return Medium{.band_offset = from + (to - from) * depth / thickness, .mass = gaas.mass()};
  };
  return layer;
}

TEST(Stack, RowsThatContinueEachOtherAreOneLayer) {
  const Stack stack({{15, 0, 2e-3},
                     {20, 0, 2e-3},
                     ramp(2, 0, 0.1),
                     ramp(4, 0.1, 0.3),
                     ramp(1, 0.3, 0),
                     {9, 0, 2e-3}},
                    gaas);
  EXPECT_EQ(stack.faces(), (std::vector<double>{0, 35, 41, 42, 51}));
  EXPECT_NEAR(stack.at(40).band_offset, 0.25, 1e-14);
  EXPECT_TRUE(stack.band_steps().empty());
  EXPECT_EQ(Stack({{5, 0, 1e-3}, {5, 0, 1e-3}, {5, 0, 1e-3}}, gaas).layers().size(), 3U);
}

TEST(Stack, ALayerThatScreensTheDeviceFromItsCapIsTheContact) {
  const Stack stack({{10, 0, 5e-3}, {25, 0, 2e-3}, {3, 0.3}, {8, 0, 2e-3}, {10, 0, 5e-3}}, gaas);
  const Stack core = stack.without_caps(0);
  EXPECT_EQ(core.faces(), (std::vector<double>{10, 35, 38, 46, 56}));
  EXPECT_EQ(core.caps(0).size(), 1U);
  EXPECT_TRUE(stack.without_caps(1).caps(0).empty());  // a volt depletes it
  const Stack diode({{50, 0, 5e-3}, {400, 0, 1e-4}, {50, 0, 5e-3}}, gaas);
  EXPECT_EQ(diode.without_caps(0).layers().size(), 3U);
}

TEST(Stack, AColdKaneGasFillsItsFermiSphere) {
  const Medium medium{
      .doping = 2e-2, .mass = 0.043 * device_units.electron_mass, .nonparabolicity = 1.3};
  const double level = medium.neutral_level(1);
  const double k = std::cbrt(3 * pi * pi * medium.doping);
  EXPECT_NEAR(level * (1 + 1.3 * level), std::pow(device_units.hbar * k, 2) / (2 * medium.mass),
              1e-6);
  EXPECT_NEAR(medium.neutral_gas(1).density(level) / medium.doping, 1, 1e-9);
}

TEST(ScreenedPoisson, ASheetBetweenNodesGivesTheExactPotential) {
  Layer right(10, 0, 1e-30, 6);
  right.sheet_charge = 1e-8;
  const Stack stack({{1, 0, 1e-30, 12}, {3.3, 0, 0, 12}, right}, gaas);
  const std::vector<double> x{0, 2, 4, 5, 10}, zeros(5);
  const double left_part = 4.3 / 12, right_part = 5.7 / 6;
  const double peak = -device_units.coulomb * 1e-8 / (1 / left_part + 1 / right_part);
  EXPECT_NEAR(ScreenedPoisson(stack, x).correction(zeros, zeros)[2] / peak, 4 / 4.3, 1e-9);
}

TEST(ScreenedPoisson, ThickContactsWidenNoSpan) {
  const auto length = [](double thickness) {
    const Stack stack({{thickness, 0, 2e-3}, {5, 0.3}, {thickness, 0, 2e-3}}, gaas);
    const auto span = screened_span(stack, 0.3);
    return span[1] - span[0];
  };
  EXPECT_NEAR(length(5000), length(10), 1e-6);
  EXPECT_LT(length(10), 90);
}

/// By Numerov's method, for a band that is 0 outside 10 < x < 35.
double transmission_through(const RoundedStack& band, double energy) {
  constexpr double h = 0.01;
  const double k = gaas.wavevector(energy);
  const auto weight = [&](double x) {
    return 1 + h * h * k * k * (1 - band.potential(x, 0) / energy) / 12;
  };
  std::complex<double> ahead = std::polar(1.0, k * h), here = 1;
  for (double x = 35; x > 10; x -= h) {
    ahead =
        std::exchange(here, ((12 - 10 * weight(x)) * here - weight(x + h) * ahead) / weight(x - h));
  }
  return std::pow(2 * std::sin(k * h), 2) / std::norm(ahead - here * std::polar(1.0, -k * h));
}

TEST(RoundedStack, TransmitsAsTheSharpBarrierDoes) {
  constexpr double height = 0.3;
  for (const double thickness : {0.6, 2.8, 7.0}) {
    const Device device{barrier_stack(thickness, height)};
    const RoundedStack band(device, 0.64);
    for (const double energy : {0.01, 0.1, 0.25}) {
      const double decay = std::sinh(gaas.wavevector(height - energy) * thickness);
      const double exact = 1 / (1 + std::pow(height * decay, 2) / (4 * energy * (height - energy)));
      EXPECT_NEAR(transmission_through(band, energy) / exact, 1, 4e-3)
          << thickness << " " << energy;
    }
  }
}

TEST(RoundedStack, TransmitsAsASharpStepOfTheMassDoes) {
  constexpr double height = 0.5, thickness = 2, ratio = 2;
  Layer barrier(thickness, height);
  barrier.mass = ratio * gaas.mass();
  const Device device{.stack = {{{20, 0, 2e-3}, barrier, {20, 0, 2e-3}}, gaas}, .mass_energy = 0.1};
  const RoundedStack band(device, 0.5);
  for (const double energy : {0.02, 0.1, 0.2}) {
    const double kappa = gaas.wavevector(ratio * (height - energy));
    const double mismatch = kappa / (ratio * gaas.wavevector(energy));
    const double exact =
        1 / (1 + std::pow((mismatch + 1 / mismatch) / 2 * std::sinh(kappa * thickness), 2));
    EXPECT_NEAR(transmission_through(band, energy) / exact, 1, 1e-2) << energy;
  }
}

TEST(ChannelRule, HoldsAllOfAContactsElectronsAndTheirTransverseEnergy) {
  const Stack stack = barrier_stack(3, 0.3);
  const ChannelRule rule(stack, 3);
  for (const double k : {0.05, 0.4, 0.9}) {
    double sum = 0, energy = 0, above = 0;
    for (Index channel = 0; channel < 3; ++channel) {
      sum += rule.inflow(channel, k, 0);
      energy += rule.inflow(channel, k, 0) * rule.energies()[channel];
    }
    // By parts, ∫ t f dt is the integral of the supply over all lower Fermi levels.
    for (int i = 0; i < 10000; ++i)
      above += 1e-4 * gaas.supply(k, stack.fermi_level(0) - 1e-4 * (i + 0.5));
    EXPECT_NEAR(sum / gaas.supply(k, stack.fermi_level(0)), 1, 1e-4);
    EXPECT_NEAR(energy / above, 1, 1e-4);
  }
}

TEST(RoundedStack, LeavesTheDropAloneAwayFromItsCorners) {
  const Stack stack = barrier_stack(12, 0.3);
  const Device device{stack};
  const RoundedStack band(device, 0.64);
  for (const double x : {0.0, 15.0, 25.0, 27.5, 37.0}) {
    EXPECT_NEAR(band.linear_share(x), stack.linear_share(x), 1e-9);
  }
}

TEST(Resolution, ScalesWithTheDevice) {
  // A hundred times the mass in a tenth of the length is the same problem.
  const auto scaled = [](double s) {
    const double doping = 2e-3 * s * s * s;
    return choose_resolution({.stack = {{{50 / s, 0, doping}, {3 / s, 0.3}, {50 / s, 0, doping}},
                                        {gaas.mass() * s * s, 300}},
                              .highest_bias = 0.3});
  };
  const Resolution large = scaled(1), small = scaled(10);
  EXPECT_EQ(small.k.cells, large.k.cells);
  EXPECT_EQ(small.x.cells, large.x.cells);
  EXPECT_NEAR(small.k_max(), 10 * large.k_max(), 1e-9);
  EXPECT_NEAR(small.coherence_absorber, large.coherence_absorber, 1e-12);
}

TEST(Resolution, FollowsTemperatureAndBias) {
  const Device usual{.stack = barrier_stack(3, 0.3), .highest_bias = 0.1};
  const Resolution base = choose_resolution(usual);
  Device cold = usual, reversed = usual;
  cold.stack = Stack(usual.stack.layers(), {gaas.mass(), 77});
  reversed.lowest_bias = -1.5;
  EXPECT_GT(choose_resolution(cold).k.max_frequency(), 1.8 * base.k.max_frequency());
  EXPECT_GT(choose_resolution(cold).x.length(), 1.5 * base.x.length());
  EXPECT_GT(choose_resolution(reversed).k_max(), 2 * gaas.wavevector(1.5));
}

}  // namespace
}  // namespace wigner

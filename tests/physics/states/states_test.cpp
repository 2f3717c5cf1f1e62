#include <gtest/gtest.h>

#include <cmath>
#include <complex>

#include "physics/model/fermi_dirac.hpp"
#include "physics/states/states.hpp"
#include "support/fields.hpp"
#include "wigner/errors.hpp"

namespace wigner {
namespace {

std::complex<double> amplitude(const Packet& packet, double x) {
  const double width = packet.width[0];
  return std::polar(
      packet.weight * std::exp(-std::pow((x - packet.center[0]) / width, 2) / 4) / std::sqrt(width),
      packet.wavevector[0] * x + packet.phase);
}

TEST(ParallelStates, SuperpositionIsTheTransformOfItsWaveFunction) {
  PhaseClock clock;
  const Domain domain({Mesh({{-8, 8, 60, false}}), Mesh({{-6, 7, 96, true}})},
                      Communicator::world(), clock);
  TileSweep sweep(domain, Planning::estimate);
  const std::vector<Packet> packets{{{-1.5}, {0.7}, {1}, 1, 0}, {{1}, {1}, {-0.5}, 0.6, 2}};
  Field closed_form = domain.make_field();
  superposition(packets, 1)->fill(sweep, closed_form);
  Field transformed = domain.make_field();
  wavefunction_state([&](double x) { return amplitude(packets[0], x) + amplitude(packets[1], x); },
                     {-30, 30, 1000})
      ->fill(sweep, transformed);
  EXPECT_LT(test::distance(domain, closed_form, transformed), 1e-10);
  EXPECT_NEAR(
      test::total(domain, closed_form) * domain.grid.k_weight() * domain.grid.x.cell_volume(), 1,
      1e-10);
}

TEST(States, PacketsThatCancelAreRefused) {
  EXPECT_THROW(superposition({{{0}, {1}, {1}, 1, 0}, {{0}, {1}, {1}, 1, pi}}, 1), InputError);
}

TEST(FermiDirac, HoldsItsDensityInEveryDimension) {
  const Material gaas{{}, {0.381, 0.381, 0.381}, 300};
  for (const double density : {1e-6, 2e-3}) {
    const double level = chemical_potential_for(gaas, density);
    for (int dimension = 1; dimension <= 3; ++dimension) {
      const Mesh waves(std::vector<Axis>(dimension, {-1.3, 1.3, 64, true}));
      double sum = 0;
      for (Index k = 0; k < waves.size(); ++k)
        sum += fermi_dirac(gaas, dimension, level, waves.point(k));
      EXPECT_NEAR(sum * Grid({waves, waves}).k_weight() / density, 1, 1e-5);
    }
  }
}

}  // namespace
}  // namespace wigner

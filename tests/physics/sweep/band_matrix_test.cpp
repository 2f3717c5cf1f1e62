#include "physics/sweep/band_matrix.hpp"

#include <gtest/gtest.h>

#include <complex>
#include <numeric>
#include <random>

#include "parallel/decomposition.hpp"

namespace wigner {
namespace {

/// What the taps do to a wave of so many radians a cell.
std::complex<double> response(const Taps& taps, double angle) {
  std::complex<double> sum = 0;
  for (Index n = taps.first; n <= taps.last(); ++n) {
    sum += taps.weights[n - taps.first] * std::polar(1.0, -angle * static_cast<double>(n));
  }
  return sum;
}

TEST(Spike, IsExactWithinItsBandAndAmplifiesNothingBeyond) {
  for (const Index width : {16, 32, 256}) {
    const Spike spike(width);
    for (int i = 0; i <= 200; ++i) {
      const double angle = pi * i / 200;
      const bool is_within = angle < pi - 36.0 / static_cast<double>(width);
      for (const auto& [cells, deviation] :
           {std::pair{0.3, 0.0}, {-7.5, 0.05}, {0.0, 0.6}, {1.2, 4.0}}) {
        const std::complex<double> found = response(spike.moved(cells, deviation), angle);
        const std::complex<double> exact =
            std::polar(std::exp(-std::pow(deviation * angle, 2) / 2), -angle * cells);
        EXPECT_LT(is_within ? std::abs(found - exact) : std::abs(found) - 1, 1e-7)
            << width << " " << angle;
      }
      const std::complex<double> slope = response(spike.slope(), angle);
      const double bend = -response(spike.curvature(), angle).real();
      EXPECT_LT(is_within ? std::abs(slope - std::complex(0.0, angle)) : std::abs(slope) - pi,
                1e-6);
      EXPECT_NEAR(bend, is_within ? angle * angle : pi * pi / 2,
                  1e-14 + (is_within ? 5e-6 * angle * angle : 1e-6 + pi * pi / 2))
          << width << " " << angle;
    }
  }
}

TEST(BandMatrix, EqualsTheDirectSum) {
  std::mt19937 random(7);
  std::uniform_real_distribution<double> real(-1, 1);
  for (int trial = 0; trial < 300; ++trial) {
    const Axis axis{0, 1, 1 + static_cast<Index>(random() % 30), trial % 2 == 0};
    const bool is_uniform = trial % 3 == 0;
    const Index size = axis.nodes();
    std::vector<Taps> columns(size);
    for (Taps& taps : columns) {
      taps = {static_cast<Index>(random() % 9) - 7, std::vector<double>(1 + random() % 12)};
      for (double& weight : taps.weights) weight = real(random);
      if (is_uniform) taps = columns.front();
    }
    Buffer tile(size * tile_width);
    for (double& value : tile.span()) value = real(random);
    std::vector<double> exact(tile.size());
    for (Index at = 0; at < tile.size(); ++at) {
      const Taps& taps = columns[at / tile_width];
      for (Index n = taps.first; n <= taps.last(); ++n) {
        const Index to = at + n * tile_width;
        if (axis.periodic || (to >= 0 && to < tile.size()))
          exact[wrap(to, tile.size())] += taps.weights[n - taps.first] * tile[at];
      }
    }
    std::vector<std::int32_t> slots(size);
    std::iota(slots.begin(), slots.end(), 0);
    const BandMatrix matrix = is_uniform
                                  ? BandMatrix::uniform(axis, columns.front())
                                  : BandMatrix(axis, [&](Index node) { return columns[node]; });
    TileLines(Mesh({axis}), slots, 0).apply(matrix, tile.data(), tile.data());
    for (Index at = 0; at < tile.size(); ++at) ASSERT_NEAR(tile[at], exact[at], 1e-13) << trial;
  }
}

}  // namespace
}  // namespace wigner

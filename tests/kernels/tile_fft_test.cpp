#include "kernels/tile_fft.hpp"

#include <gtest/gtest.h>

#include <cmath>

#include "kernels/filters.hpp"
#include "kernels/instruction_sets.hpp"
#include "kernels/spectra.hpp"

namespace wigner {
namespace {

/// Moves each column by its own distance through the spectrum, and compares with the closed form.
template <class Real>
double translation_error(const Mesh& mesh, double unit, Spacing spacing) {
  constexpr Index width = line_size<Real>;
  const auto wave = [](const Point& x, double shift) {
    return std::cos(x[0] + shift + 0.3) * (2 + std::sin(2 * (x[1] + shift))) + 0.5;
  };
  const auto shift_of = [=](Index column) { return unit * static_cast<double>(column); };
  const TileLayout layout(mesh);
  const TileFftOf<Real> fft(layout, Planning::estimate, spacing);
  TileOf<Real> tile(fft.rows());
  BufferOf<Real> phases(std::ssize(layout.pairs()) * width);
  for (Index column = 0; column < width; ++column) {
    for (Index node = 0; node < mesh.size(); ++node) {
      tile.values[fft.slots()[node] * width + column] =
          static_cast<Real>(wave(mesh.point(node), 0));
    }
    for (Index p = 0; p < std::ssize(layout.pairs()); ++p) {
      const Point frequency = layout.odd_frequency(layout.pairs()[p].plus);
      phases[p * width + column] = static_cast<Real>(
          std::remainder((frequency[0] + frequency[1]) * shift_of(column), 2 * pi));
    }
  }
  const std::vector<double> ones(layout.pairs().size(), 1);
  fft.forward(tile);
  kernels::multiply<Real>({kernels::Multiplier<Real>::kick, ones.data(), phases.data(),
                           1 / static_cast<double>(mesh.size())},
                          fft.pairs(), tile.values.data());
  fft.backward(tile);
  double error = 0;
  for (Index column = 0; column < width; ++column) {
    for (Index node = 0; node < mesh.size(); ++node) {
      error += std::abs(tile.values[fft.slots()[node] * width + column] -
                        wave(mesh.point(node), shift_of(column)));
    }
  }
  return error / static_cast<double>(mesh.size());
}

TEST(TileFft, TranslatesEachColumnOnEveryKindOfLengthAndInstructionSet) {
  for (const std::string& name : instruction_sets()) {
    use_instruction_set(name);
    ASSERT_EQ(instruction_set(), name);
    // With codelets, in Good's order, prime, joined by phases, and by FFTW's own splitting.
    for (const Index cells : {5, 16, 18, 40, 192, 17, 256, 54, 512, 34}) {
      for (const Index others : {24, cells < 20 ? 256 : 27}) {
        const Mesh mesh({{0, 2 * pi, cells, true}, {-pi, pi, others, true}});
        // The second keeps the waves' phases within the short series.
        for (const auto& [unit, spacing] :
             {std::pair(0.37, Spacing::spread), {0.0118, Spacing::dense}}) {
          EXPECT_LT(translation_error<double>(mesh, unit, spacing), 1e-13)
              << name << ", " << cells << " cells";
          EXPECT_LT(translation_error<float>(mesh, unit / 2, spacing), 1e-5)
              << name << ", " << cells << " cells";
        }
      }
    }
  }
  EXPECT_EQ(instruction_set(), "scalar");
  use_instruction_set(instruction_sets().front());
}

TEST(LargestMagnitude, NeverDropsAValueThatIsNotFinite) {
  for (Index at = 0; at < 19; ++at) {
    Buffer values(19);
    values[at] = -3;
    EXPECT_EQ(kernels::largest_magnitude(values.data(), 19), 3);
    EXPECT_EQ(kernels::largest_magnitude(values.data(), at), 0);
    values[at] = at % 2 == 0 ? NAN : -INFINITY;
    EXPECT_TRUE(std::isnan(kernels::largest_magnitude(values.data(), 19)));
  }
}

}  // namespace
}  // namespace wigner

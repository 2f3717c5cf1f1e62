#include "kernels/tile_fft.hpp"

#include <array>

namespace wigner {

TileFft::TileFft(const TileLayout& layout, Planning planning) {
  Tile tile(layout.rows());
  Index outer = 1;
  for (const Index length : layout.factors()) {
    const Index inner = layout.rows() / (outer * length) * (line_doubles / 2);
    const fftw_iodim64 along{length, inner, inner};
    const std::array<fftw_iodim64, 2> batch{
        {{outer, length * inner, length * inner}, {inner, 1, 1}}};
    const bool in_place = TileLayout::has_codelet(length);
    const auto plan = [&](int sign) {
      return FftPlan(fftw_plan_guru64_dft(1, &along, 2, batch.data(),
                                          as_complex(tile.values.data()),
                                          as_complex((in_place ? tile.values : tile.spare).data()),
                                          sign, planner_flags(planning) | FFTW_DESTROY_INPUT));
    };
    forward_.push_back({plan(FFTW_FORWARD), in_place});
    backward_.push_back({plan(FFTW_BACKWARD), in_place});
    outer *= length;
  }
}

void TileFft::run(const std::vector<Pass>& passes, Tile& tile) {
  for (const Pass& pass : passes) {
    fftw_execute_dft(pass.plan.get(), as_complex(tile.values.data()),
                     as_complex((pass.in_place ? tile.values : tile.spare).data()));
    if (!pass.in_place) tile.take_spare();
  }
}

}  // namespace wigner

#include "kernels/tile_fft.hpp"

#include <array>

namespace wigner {

TileFft::TileFft(const TileLayout& layout, Planning planning) {
  Tile tile(layout.rows());
  Index outer = 1;
  for (const TileLayout::Factor& factor : layout.factors()) {
    const Index length = factor.length;
    const Index inner = layout.rows() / (outer * length) * (line_doubles / 2);
    const fftw_iodim64 along{length, inner, inner};
    const std::array<fftw_iodim64, 2> batch{
        {{outer, length * inner, length * inner}, {inner, 1, 1}}};
    Pass& pass = passes_.emplace_back();
    pass.in_place = TileLayout::has_codelet(length);
    if (factor.joined_to > 1) {
      pass.twiddles = kernels::make_twiddles(outer, length, factor.joined_to, layout.rows());
    }
    const auto plan = [&](int sign) {
      return FftPlan(
          fftw_plan_guru64_dft(1, &along, 2, batch.data(), as_complex(tile.values.data()),
                               as_complex((pass.in_place ? tile.values : tile.spare).data()), sign,
                               planner_flags(planning) | FFTW_DESTROY_INPUT));
    };
    if (!pass.twiddles.includes_outer_transform()) {
      pass.forward = plan(FFTW_FORWARD);
      pass.backward = plan(FFTW_BACKWARD);
    }
    outer *= length;
  }
}

void TileFft::execute(const FftPlan& plan, bool in_place, Tile& tile) {
  if (plan.get() == nullptr) return;
  fftw_execute_dft(plan.get(), as_complex(tile.values.data()),
                   as_complex((in_place ? tile.values : tile.spare).data()));
  if (!in_place) tile.take_spare();
}

void TileFft::forward(Tile& tile) const {
  for (const Pass& pass : passes_) {
    execute(pass.forward, pass.in_place, tile);
    kernels::twiddle(pass.twiddles, true, tile.values.data());
  }
}

void TileFft::backward(Tile& tile) const {
  for (auto pass = passes_.rbegin(); pass != passes_.rend(); ++pass) {
    kernels::twiddle(pass->twiddles, false, tile.values.data());
    execute(pass->backward, pass->in_place, tile);
  }
}

}  // namespace wigner

#include "kernels/tile_fft.hpp"

#include <array>

namespace wigner {

template <class Real>
TileFftOf<Real>::TileFftOf(const TileLayout& layout, Planning planning, Spacing spacing)
    : dense_rows_(layout.rows()),
      run_(dense_rows_ / layout.factors().front().length),
      gap_(spacing == Spacing::spread && run_ % 16 == 0 ? 1 : 0) {
  const auto row = [&](Index dense) { return static_cast<std::int32_t>(row_of(dense)); };
  for (const Index slot : layout.slots()) slots_.push_back(row(slot));
  for (const auto& [plus, minus] : layout.pairs()) pairs_.push_back({row(plus), row(minus)});

  constexpr Index line = line_size<Real> / 2;  // in complex numbers
  const Index runs = dense_rows_ / run_;
  const fftw_iodim64 across_runs{runs, row_of(run_) * line, row_of(run_) * line};
  TileOf<Real> tile(rows());
  Index outer = 1;
  for (const TileLayout::Factor& factor : layout.factors()) {
    const Index length = factor.length;
    const Index inner = dense_rows_ / (outer * length) * line;
    const bool is_slowest = passes_.empty();
    const fftw_iodim64 along = is_slowest ? across_runs : fftw_iodim64{length, inner, inner};
    const std::array<fftw_iodim64, 3> batch{
        {{inner, 1, 1}, {outer / runs, length * inner, length * inner}, across_runs}};
    Pass& pass = passes_.emplace_back();
    pass.in_place = TileLayout::has_codelet(length);
    if (factor.joined_to > 1) pass.twiddles = make_twiddles(outer, factor);
    const auto plan = [&](int sign) {
      return FftPlanOf<Real>(Fftw<Real>::plan_guru(
          1, &along, is_slowest ? 1 : 3, batch.data(), as_complex(tile.values.data()),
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

template <class Real>
kernels::Twiddles TileFftOf<Real>::make_twiddles(Index blocks,
                                                 const TileLayout::Factor& factor) const {
  const Index inner = factor.joined_to;
  const Index length = factor.length * inner;
  kernels::Twiddles twiddles{factor.length, inner, dense_rows_ / (blocks * length)};
  for (Index first = 0; first < dense_rows_; first += inner * twiddles.rows_each)
    twiddles.starts.push_back(row_of(first));
  for (Index i = 0; i < length; ++i) {
    const Index turns = i / inner * (i % inner);
    twiddles.phases.push_back(
        std::polar(1.0, -2 * pi * static_cast<double>(turns) / static_cast<double>(length)));
  }
  return twiddles;
}

template <class Real>
void TileFftOf<Real>::execute(const FftPlanOf<Real>& plan, bool in_place, TileOf<Real>& tile) {
  if (plan.get() == nullptr) return;
  Fftw<Real>::execute(plan.get(), as_complex(tile.values.data()),
                      as_complex((in_place ? tile.values : tile.spare).data()));
  if (!in_place) tile.take_spare();
}

template <class Real>
void TileFftOf<Real>::forward(TileOf<Real>& tile) const {
  for (const Pass& pass : passes_) {
    execute(pass.forward, pass.in_place, tile);
    kernels::twiddle(pass.twiddles, true, tile.values.data());
  }
}

template <class Real>
void TileFftOf<Real>::backward(TileOf<Real>& tile) const {
  for (auto pass = passes_.rbegin(); pass != passes_.rend(); ++pass) {
    kernels::twiddle(pass->twiddles, false, tile.values.data());
    execute(pass->backward, pass->in_place, tile);
  }
}

template class TileFftOf<double>;
template class TileFftOf<float>;

}  // namespace wigner

#include "accuracy/sidebands.hpp"

#include <algorithm>
#include <cmath>
#include <span>

#include "core/buffer.hpp"
#include "core/fft_plan.hpp"

namespace wigner {
namespace {

constexpr Index window_points = 4096;
/// The points span this many deviations of the Gaussian window, and the domain five.
constexpr double window_deviations = 13;

/// Entry m is the height of a cosine with m periods on the line, under the window.
std::vector<double> windowed_spectrum(const std::vector<double>& v) {
  Buffer values(window_points);
  Buffer modes(window_points + 2);
  const FftPlan plan(
      fftw_plan_dft_r2c_1d(window_points, values.data(), as_complex(modes.data()), FFTW_ESTIMATE));
  double weights = 0;
  for (Index i = 0; i < window_points; ++i) {
    const double u = window_deviations * (static_cast<double>(i) / window_points - 0.5);
    const double weight = std::exp(-u * u / 2);
    values[i] = weight * (v[i] - v[window_points / 2]);
    weights += weight;
  }
  plan.execute();
  std::vector<double> heights(window_points / 2);
  for (Index m = 0; m < std::ssize(heights); ++m)
    heights[m] = 2 * std::hypot(modes[2 * m], modes[2 * m + 1]) / weights;
  return heights;
}

/// The peaks that lie beyond a valley at least 2 × `reach` wide.
std::vector<Index> lines_in(std::span<const double> heights, Index reach) {
  const double noise = 1e-8 * std::ranges::max(heights);
  std::vector<Index> lines;
  double valley = HUGE_VAL;
  for (Index m = reach; m + reach < std::ssize(heights); ++m) {
    const double nearby = std::ranges::max(heights.subspan(m - reach, 2 * reach + 1));
    valley = std::min(valley, nearby);
    if (heights[m] < nearby || heights[m] <= std::max(4 * valley, noise)) continue;
    lines.push_back(m);
    valley = HUGE_VAL;
  }
  return lines;
}

/// The least and the greatest change of energy in gaining q, for |k| up to `k_max`.
Interval mismatch(const Material& material, int axis, double q, double k_max) {
  constexpr int samples = 16;
  Interval changes{HUGE_VAL, -HUGE_VAL};
  for (int i = -samples; i <= samples; ++i) {
    Point from{};
    from[axis] = k_max * i / samples;
    Point to = from;
    to[axis] += q;
    const double change = material.kinetic_energy(to) - material.kinetic_energy(from);
    changes = {std::min(changes.from, change), std::max(changes.to, change)};
  }
  return {std::max({0.0, changes.from, -changes.to}), std::max(-changes.from, changes.to)};
}

}  // namespace

Sidebands::Sidebands(const Request& request, const Plan& plan, const PerSide<Tail>& initial,
                     double time) {
  const Problem& physics = request.physics();
  Potentials parts = physics.potentials;
  std::erase_if(parts, [](const auto& part) { return part->is_band_limited(); });
  if (parts.empty() || physics.any_term(&EquationTerm::is_classical)) return;
  const auto place = [&](int axis, double share) {
    return std::lerp(-plan.reach[{axis, Side::x_min}], plan.reach[{axis, Side::x_max}], share);
  };
  for (int axis = 0; axis < request.dimension(); ++axis) {
    PointProduct line;
    for (int a = 0; a < request.dimension(); ++a) line.axes[a] = {place(a, 0.45)};
    line.axes[axis].resize(window_points);
    for (Index i = 0; i < window_points; ++i) {
      const double deviations = window_deviations * (static_cast<double>(i) / window_points - 0.5);
      line.axes[axis][i] = place(axis, 0.5 + deviations / 5);
    }
    const double unit = 2 * pi / (window_points * (line.axes[axis][1] - line.axes[axis][0]));
    const double own = initial[{axis, Side::detail}].reach(0.1);
    // A valley that is narrower than the state's own spectrum leaves no gap in that of w.
    const auto reach = static_cast<Index>(std::clamp(own / 2 / unit, 3.0, window_points / 8.0));
    for (int look = 0; look < (time > 0 ? 2 : 1); ++look) {
      const std::vector<double> heights = windowed_spectrum(sample(parts, line, look * time));
      for (const Index m : lines_in(heights, reach))
        add_grating(request, plan, axis, unit * static_cast<double>(m), heights[m], own);
    }
  }
}

// By perturbation theory ψ gains the wave k + nq with a_n = a_(n−1) (A/2) min(T/nħ, 2/ΔE_n), and
// the n-th sideband of w is Σ a_j a_(n−j). One that has aliased may come back in resonance, which
// the first two must allow for.
void Sidebands::add_grating(const Request& request, const Plan& plan, int axis, double q,
                            double height, double margin_in_q) {
  constexpr int most_orders = 100;
  const Material& material = request.physics().material;
  const double time = request.end() / material.units.hbar;
  const double k_max = std::max(plan.reach[{axis, Side::k_min}], plan.reach[{axis, Side::k_max}]);
  const double in_resonance = std::min(1.0, height * time);
  std::vector<double> waves{1};
  for (int n = 1; n <= most_orders; ++n) {
    const Interval change = mismatch(material, axis, n * q, k_max);
    waves.push_back(std::min(1.0, waves.back() * height / 2 * std::min(time / n, 2 / change.from)));
    if (n == 1) beats_.push_back({change.to * time / pi, 2 * waves[1]});
    double share = n == 1 ? in_resonance : n == 2 ? waves[1] * in_resonance : 0;
    for (int j = 0; j <= n; ++j) share += waves[j] * waves[n - j];
    if (share < request.tolerance() / 100) return;
    sidebands_.push_back({{axis, Side::detail}, n * q, margin_in_q, share});
    if (material.band_repeats[axis]) continue;
    for (const Side side : {Side::k_min, Side::k_max})
      sidebands_.push_back({{axis, side}, n * q / 2, k_max, share});
  }
}

void Sidebands::make_room(Plan& plan, double share) const {
  for (const Sideband& band : sidebands_) {
    if (band.share > share)
      plan.reach[band.at] = std::max(plan.reach[band.at], band.place + band.margin);
  }
  for (const Beat& beat : beats_) {
    if (beat.share > share)
      plan.least_steps = std::max<Index>(plan.least_steps, std::llround(beat.half_periods));
  }
}

SideError Sidebands::worst_beyond(const Request& request, const Grid& grid) const {
  SideError worst;
  for (const Sideband& band : sidebands_) {
    const int axis = band.at.axis;
    const double edge =
        band.at.side == Side::detail ? grid.x[axis].max_frequency() : grid.k[axis].length() / 2;
    if (!request.is_free(band.at) && band.place > edge && band.share > worst.share)
      worst = {band.at, std::min(1.0, band.share)};
  }
  return worst;
}

}  // namespace wigner

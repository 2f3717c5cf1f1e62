#include "device/coherent/quadrature.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/grid.hpp"

namespace wigner {
namespace {

constexpr std::array<double, 5> boole{7.0 / 90, 32.0 / 90, 12.0 / 90, 32.0 / 90, 7.0 / 90};
/// Its distance from Simpson's rule on the same nodes.
constexpr std::array<double, 5> boole_error{1.0 / 180, -4.0 / 180, 6.0 / 180, -4.0 / 180,
                                            1.0 / 180};
constexpr double largest_turn = 1.2;
/// In eV. Rounding moves a resonance by 1e-16, which a narrower panel would begin to feel.
constexpr double narrowest_panel = 1e-9;

}  // namespace

std::size_t PeakQuadrature::sample(const Interval& interval, double t) {
  const double length = interval.to - interval.from;
  if (interval.singular) t = std::clamp(t, 1e-5, 1 - 1e-5);
  points_.push_back(interval.from + length * (interval.singular ? t * t * (3 - 2 * t) : t));
  stretches_.push_back(length * (interval.singular ? 6 * t * (1 - t) : 1));
  samples_.push_back(integrand_(points_.back()));
  return samples_.size() - 1;
}

void PeakQuadrature::add(double from, double to, int panels, bool singular) {
  const Interval interval{from, to, singular};
  std::size_t last = sample(interval, 0);
  for (int i = 0; i < panels; ++i) {
    Panel panel{interval, static_cast<double>(i) / panels, (i + 1.0) / panels, {last}};
    for (int j = 1; j < 5; ++j) last = panel.nodes[j] = sample(interval, (i + j / 4.0) / panels);
    place(panel);
  }
}

void PeakQuadrature::place(Panel panel) {
  const auto phase = [&](int j) { return samples_[panel.nodes[j]].phase; };
  double turn = 0;
  for (int j = 0; j < 4; ++j) turn = std::max(turn, std::abs(phase(j + 1) - phase(j)));
  if (turn > largest_turn) {
    if (points_[panel.nodes[4]] - points_[panel.nodes[0]] > narrowest_panel) {
      halve(panel);
    } else {
      spikes_.push_back({points_[panel.nodes[2]], std::max(phase(4) - phase(0), 0.0) / pi});
    }
    return;
  }
  panel.sum = panel.error = 0;
  for (int j = 0; j < 5; ++j) {
    const std::size_t node = panel.nodes[j];
    const double term = (panel.end - panel.begin) * stretches_[node] * samples_[node].value;
    panel.sum += boole[j] * term;
    panel.error += boole_error[j] * term;
  }
  // Simpson's estimate is 15 times too hopeful where the integrand is not yet smooth.
  panel.error = 4 * std::abs(panel.error);
  panels_.push_back(panel);
}

void PeakQuadrature::halve(const Panel& panel) {
  const auto at = [&](int eighths) { return std::lerp(panel.begin, panel.end, eighths / 8.0); };
  for (const int half : {0, 1}) {
    place({panel.interval,
           at(4 * half),
           at(4 * half + 4),
           {panel.nodes[2 * half], sample(panel.interval, at(4 * half + 1)),
            panel.nodes[2 * half + 1], sample(panel.interval, at(4 * half + 3)),
            panel.nodes[2 * half + 2]}});
  }
}

void PeakQuadrature::refine(double relative, double absolute) {
  // The limit bounds the work on an integrand that is noisy; error() then tells of it.
  for (std::size_t left = 200 + 4 * panels_.size(); left > 0; --left) {
    if (!(error() > relative * std::abs(sum()) + absolute)) return;
    std::iter_swap(std::ranges::max_element(panels_, {}, &Panel::error), panels_.end() - 1);
    const Panel worst = panels_.back();
    panels_.pop_back();
    halve(worst);
  }
}

double PeakQuadrature::sum() const {
  double total = 0;
  for (const Panel& panel : panels_) total += panel.sum;
  return total;
}

double PeakQuadrature::error() const {
  double total = 0;
  for (const Panel& panel : panels_) total += panel.error;
  return total;
}

std::vector<double> PeakQuadrature::weights() const {
  std::vector<double> found(points_.size());
  for (const Panel& panel : panels_) {
    for (int j = 0; j < 5; ++j) {
      found[panel.nodes[j]] += boole[j] * (panel.end - panel.begin) * stretches_[panel.nodes[j]];
    }
  }
  return found;
}

std::vector<std::array<double, 2>> gauss_legendre(int count) {
  std::vector<std::array<double, 2>> rule;
  for (int i = 0; i < count; ++i) {
    double root = -std::cos(pi * (i + 0.75) / (count + 0.5)), slope = 1;
    for (int newton = 0; newton < 6; ++newton) {
      double value = 1, lower = 0;
      for (int n = 1; n <= count; ++n) {
        lower = std::exchange(value, ((2 * n - 1) * root * value - (n - 1) * lower) / n);
      }
      slope = count * (lower - root * value) / (1 - root * root);
      root -= value / slope;
    }
    rule.push_back({(1 + root) / 2, 1 / ((1 - root * root) * slope * slope)});
  }
  return rule;
}

}  // namespace wigner

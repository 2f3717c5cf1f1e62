#include "accuracy/drive.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

namespace wigner {
namespace {

/// [look][place]: differences of V across the state's width.
using History = std::vector<std::vector<double>>;

History history_of(const Request& request, const Potentials& parts, const Plan& plan,
                   const Point& widths) {
  constexpr Index places = 48;
  History history(Drive::looks + 1);
  for (int axis = 0; axis < request.dimension(); ++axis) {
    PointProduct line;
    for (int a = 0; a < request.dimension(); ++a) {
      const auto at = [&](double share) {
        return std::lerp(-plan.reach[{a, Side::x_min}], plan.reach[{a, Side::x_max}], share);
      };
      line.axes[a] = {at(0.45)};
      if (a != axis) continue;
      line.axes[a].resize(places);
      for (Index i = 0; i < places; ++i) line.axes[a][i] = at(static_cast<double>(i) / places);
    }
    const double spacing = line.axes[axis][1] - line.axes[axis][0];
    const auto lag = static_cast<Index>(std::clamp(widths[axis] / spacing, 1.0, places / 3.0));
    for (Index look = 0; look <= Drive::looks; ++look) {
      const std::vector<double> v =
          sample(parts, line, request.end() * static_cast<double>(look) / Drive::looks);
      for (Index i = lag; i < places; ++i) history[look].push_back(v[i] - v[i - lag]);
    }
  }
  return history;
}

/// The mean distance, at the worst place, from the cubics through every stride-th look.
double misfit(const History& history, Index stride) {
  std::vector<double> sums(history.front().size());
  for (Index look = 0; look < Drive::looks; ++look) {
    const Index first = stride * std::clamp<Index>(look / stride - 1, 0, Drive::looks / stride - 3);
    const double u = static_cast<double>(look - first) / static_cast<double>(stride);
    const std::array weights{(1 - u) * (2 - u) * (3 - u) / 6, u * (2 - u) * (3 - u) / 2,
                             u * (u - 1) * (3 - u) / 2, u * (u - 1) * (u - 2) / 6};
    for (std::size_t place = 0; place < sums.size(); ++place) {
      double gap = history[look][place];
      for (Index node = 0; node < 4; ++node)
        gap -= weights[node] * history[first + node * stride][place];
      sums[place] += std::abs(gap);
    }
  }
  return std::ranges::max(sums) / Drive::looks;
}

Index look_of_largest_change(const History& history) {
  std::vector<double> changes(history.size());
  for (std::size_t look = 0; look < history.size(); ++look) {
    for (std::size_t place = 0; place < history[look].size(); ++place)
      changes[look] += std::abs(history[look][place] - history[0][place]);
  }
  return std::ranges::max_element(changes) - changes.begin();
}

}  // namespace

Drive::Drive(const Request& request, const Plan& plan, const Point& widths) {
  const Potentials parts = select_by_time_dependence(request.physics().potentials, true);
  if (parts.empty()) return;
  const History history = history_of(request, parts, plan, widths);
  strongest_time_ = request.end() * static_cast<double>(look_of_largest_change(history)) / looks;

  // Each is twice the one two before it.
  constexpr std::array<Index, 18> strides{2,  3,  4,  6,   8,   12,  16,  24,  32,
                                          48, 64, 96, 128, 192, 256, 384, 512, 768};
  std::array<double, strides.size()> errors{};
  for (std::size_t i = 0; i < strides.size(); ++i)
    errors[i] = misfit(history, strides[i]) * request.end() / request.physics().material.units.hbar;
  const double limit = 0.3 * request.tolerance();
  // Once a change is resolved, half the stride gives a sixteenth of the error.
  for (std::size_t i = 2; i < strides.size(); ++i) {
    if (errors[i] <= limit || errors[i] > 8 * errors[i - 2]) continue;
    least_steps_ = 1.5 * looks / static_cast<double>(strides[i]);
    error_ = errors[i];
    if (i >= 4) return;
    // Even the closest looks do not resolve it, as at a jump or a kink.
    order_ = std::clamp(std::log2((errors[8] + errors[9]) / (errors[2] + errors[3])) / 3, 1.0, 2.0);
    least_steps_ *= std::pow(error_ / limit, 1 / order_) / 1.5;
    error_ = limit;
    return;
  }
}

double Drive::hidden_error(Index steps) const {
  const double shortfall = least_steps_ / static_cast<double>(steps);
  return shortfall > 1 ? std::min(1.0, error_ * std::pow(shortfall, order_)) : 0;
}

}  // namespace wigner

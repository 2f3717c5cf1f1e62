#include "accuracy/tail.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace wigner {
namespace {

constexpr double rounding_noise = 1e-15;
/// What wraps round an edge can double the share there.
constexpr double above_the_edge = 2;

}  // namespace

Tail::Tail(std::vector<double> reaches, std::vector<double> shares, double span)
    : reaches_(std::move(reaches)), shares_(std::move(shares)), span_(span) {
  for (double& share : shares_) share = std::isfinite(share) ? std::max(share, rounding_noise) : 1;
  const std::size_t last = shares_.size() - 1;
  // The edge itself may be a node of w, or of a spectrum, by symmetry.
  if (last >= 2) {
    const double fall = std::min(1.0, shares_[last - 1] / shares_[last - 2]);
    shares_[last] = std::max(shares_[last], shares_[last - 1] * fall / above_the_edge);
  }
  for (std::size_t i = last; i > 0; --i) shares_[i - 1] = std::max(shares_[i - 1], shares_[i]);
}

double Tail::crossing(double share) const {
  const auto below = std::ranges::find_if(shares_, [&](double value) { return value <= share; });
  if (below == shares_.begin()) return reaches_.front();
  if (below == shares_.end()) return edge();
  const auto i = below - shares_.begin();
  return std::lerp(reaches_[i - 1], reaches_[i],
                   std::log(shares_[i - 1] / share) / std::log(shares_[i - 1] / shares_[i]));
}

double Tail::share_at(double reach) const {
  const auto beyond = std::ranges::upper_bound(reaches_, reach) - reaches_.begin();
  return shares_[std::max<std::ptrdiff_t>(beyond - 1, 0)];
}

bool Tail::is_flat() const {
  const double spacing =
      edge() - reaches_[reaches_.size() - std::min<std::size_t>(2, reaches_.size())];
  return crossing(1.5 * share_at_edge()) < edge() - std::max(span_ / 4, 1.5 * spacing);
}

double Tail::reach(double share) const {
  const double lowest_seen = above_the_edge * share_at_edge();
  if (share >= lowest_seen) return crossing(share);
  const double factor = std::min(5.0, std::sqrt(shares_.front() / 2 / lowest_seen));
  if (factor < 1.2) return edge() + span_;
  const double outer = crossing(lowest_seen);
  const double middle = crossing(lowest_seen * factor);
  const double gap = outer - middle;
  // Each further fall by that factor takes a gap that is this much wider than the last.
  const double widening =
      std::clamp(gap / (middle - crossing(lowest_seen * factor * factor)), 0.88, std::sqrt(factor));
  const double falls = std::log(lowest_seen / share) / std::log(factor);
  const double as_it_bends =
      outer + gap * (std::abs(widening - 1) < 1e-6
                         ? falls
                         : widening * (std::pow(widening, falls) - 1) / (widening - 1));
  // Aliasing can steepen the last few nodes, so it is held to a Gaussian through its outer half.
  const auto depth = [](double level) { return std::sqrt(-std::log(level)); };
  const double halfway = std::sqrt(lowest_seen);
  return std::max(as_it_bends, outer + (outer - crossing(halfway)) *
                                           (depth(share) - depth(lowest_seen)) /
                                           (depth(lowest_seen) - depth(halfway)));
}

}  // namespace wigner

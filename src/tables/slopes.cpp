#include "tables/slopes.hpp"

#include <algorithm>
#include <cmath>

namespace wigner {
namespace {

struct Interval {
  double width;
  double secant;
};
using Intervals = std::span<const Interval>;

double minmod(double a, double b) { return std::clamp(a, std::min(b, 0.0), std::max(b, 0.0)); }

/// A step is far steeper than what surrounds it, which resolved data never are.
bool is_step(Intervals all, Index i) {
  const Index last = std::ssize(all) - 1;
  const auto stands_out = [&](Index a, Index b) {
    return std::abs(all[i].secant) > 4 * std::max(std::abs(all[a].secant), std::abs(all[b].secant));
  };
  if (last < 2) return false;
  if (i == 0) return all[0].width < all[1].width && stands_out(1, 2);
  if (i == last) return all[i].width < all[i - 1].width && stands_out(i - 1, i - 2);
  return stands_out(i - 1, i + 1);
}

/// The slope at the outer end of the polynomial through up to four intervals, in Newton's form.
template <class Iterator>
double end_slope(Iterator outermost, Index available) {
  const Index count = std::min<Index>(available, 4);
  std::array<double, 5> distance{};
  std::array<double, 4> difference{};
  for (Index i = 0; i < count; ++i) {
    distance[i + 1] = distance[i] + outermost[i].width;
    difference[i] = outermost[i].secant;
  }
  double slope = difference[0];
  double product = 1;
  for (Index order = 1; order < count; ++order) {
    for (Index i = 0; i + order < count; ++i) {
      difference[i] = (difference[i + 1] - difference[i]) / (distance[i + order + 1] - distance[i]);
    }
    product *= -distance[order];
    slope += product * difference[0];
  }
  return slope;
}

/// What a node's slope may be. Within three times the smaller secant a cubic stays monotone
/// (Hyman's filter). A smooth extremum needs more, and is told by three curvatures that agree;
/// the curve then leaves the range of its nodes by at most a quarter of `room`.
double limited(double slope, Intervals piece, Index node, double room) {
  const Index count = std::ssize(piece);
  const Interval& left = piece[std::max<Index>(node - 1, 0)];
  const Interval& right = piece[std::min(node, count - 1)];
  const double monotone = 3 * minmod(left.secant, right.secant);
  double allowance = 0;
  if (count >= 4) {
    const auto curvature = [&](Index i) {
      return (piece[i].secant - piece[i - 1].secant) / (piece[i].width + piece[i - 1].width);
    };
    const Index centre = std::clamp<Index>(node, 2, count - 2);
    const double agreed =
        minmod(curvature(centre), minmod(curvature(centre - 1), curvature(centre + 1)));
    const double width = std::max(left.width, right.width);
    allowance = std::min(3 * std::abs(agreed) * width, room / width);
  }
  return std::clamp(slope, std::min(monotone, 0.0) - allowance,
                    std::max(monotone, 0.0) + allowance);
}

/// Continuity of the second derivative, a tridiagonal system, between fixed end slopes.
void fit_spline(Intervals piece, double room, std::span<double> slopes) {
  const Index count = std::ssize(piece);
  slopes[0] = end_slope(piece.begin(), count);
  slopes[count] = end_slope(piece.rbegin(), count);
  for (const Index end : {Index{0}, count}) {
    slopes[end] = limited(slopes[end], piece, end, room);
  }
  std::vector<double> upper(count, 0.0);
  for (Index i = 1; i < count; ++i) {
    const auto [h0, s0] = piece[i - 1];
    const auto [h1, s1] = piece[i];
    const double pivot = 2 * (h0 + h1) - h1 * upper[i - 1];
    upper[i] = h0 / pivot;
    slopes[i] = (3 * (h1 * s0 + h0 * s1) - h1 * slopes[i - 1]) / pivot;
  }
  for (Index i = count - 1; i > 0; --i) slopes[i] -= upper[i] * slopes[i + 1];
}

}  // namespace

std::vector<double> spline_slopes(std::span<const double> x, std::span<const double> y,
                                  Shape shape) {
  const Index count = std::ssize(x) - 1;
  std::vector<Interval> intervals(count);
  for (Index i = 0; i < count; ++i) {
    intervals[i] = {x[i + 1] - x[i], (y[i + 1] - y[i]) / (x[i + 1] - x[i])};
  }
  const auto [low, high] = std::minmax_element(y.begin(), y.end());
  const double room = shape == Shape::smooth ? *high - *low : 0;
  // Each piece between steps gets its own spline, so a step leaves no trace in its neighbours.
  std::vector<double> slopes(x.size(), 0.0);
  Index begin = 0;
  for (Index end = 0; end <= count; ++end) {
    if (end < count && !is_step(intervals, end)) continue;
    if (end > begin) {
      const Intervals piece = Intervals(intervals).subspan(begin, end - begin);
      fit_spline(piece, room, std::span(slopes).subspan(begin));
      for (Index i = begin; i <= end; ++i) slopes[i] = limited(slopes[i], piece, i - begin, room);
    }
    begin = end + 1;
  }
  return slopes;
}

}  // namespace wigner

// Shifts in one dimension, where a row is a single long line.

#include <algorithm>
#include <cmath>
#include <vector>

#include "core/buffer.hpp"
#include "kernels/lines.hpp"
#include "transport/row_shifter.hpp"

namespace wigner {
namespace {

using kernels::LineFilters;

// With B the step to the next node and z the pole, spline coefficients come from the recurrences
// (1 − z)²/((1 − zB)(1 − z/B)). They are serial, but 1/(1 − zB) = (1 + zB + … + z⁷B⁷)/(1 − z⁸B⁸),
// and a recurrence over 8 nodes runs a vector at a time. This is the filter that is left.
Stencil spline_numerator() {
  std::vector<double> weights(15);
  for (int up = 0; up < 8; ++up) {
    for (int down = 0; down < 8; ++down) {
      weights[7 + up - down] += std::pow(1 - spline_pole, 2) * std::pow(spline_pole, up + down);
    }
  }
  return {-7, weights};
}

/// The nodes past the first that the kernel reads for one result.
Index reach_of(const Stencil& stencil) { return round_up(stencil.taps(), LineFilters::taps) - 1; }

/// One row of a term, and how it goes on beyond a bounded axis.
struct Line {
  const double* values;
  const double* next;  ///< the row after, or this one again
  double weight;
  const Stencil* stencil;
  double below;
  double above;
};

class LineShifter final : public RowShifter {
 public:
  explicit LineShifter(const Block& block)
      : periodic_(block.mesh[0].periodic && !block.is_cut(0)), nodes_(block.size()) {}

  void combine(Index k, std::span<const RowShift> shifts, const RowFaces& faces, double* out,
               const double* /*destination*/) override {
    list_lines(k, shifts, faces[0]);
    const Range results = faces[0].results;
    const bool has_splines = !splines_.empty();
    if (has_splines) {
      // Finding the coefficients commutes with shifting, so it is done once, on the sum. The line
      // gets margins in which the recurrences forget their start.
      const Index first = results.begin - spline_reach;
      const Index count = round_up(results.size() + 2 * spline_reach, line_doubles);
      spline_sum_.make_room(count + LineFilters::stretch);
      const Range middle = list_parts(splines_, {first, first + count}, spline_sum_.data());
      kernels::filter_line({parts_, count, middle}, spline_sum_.data());
      kernels::recur_both_ways(spline_pole_8_, count, spline_sum_.data());
    }
    const Range middle = list_parts(plain_, results, out);
    if (has_splines) {
      const double* sum = &spline_sum_[spline_reach + spline_finish_.first()];
      add_parts({sum, 0, sum, sum}, 1, spline_finish_);
      // This pass reads nothing from memory, so it can fetch two of the next row's lines.
      parts_.back().upcoming = splines_.back().next;
      parts_[parts_.size() - 2].upcoming = splines_[splines_.size() / 2].next;
    }
    kernels::filter_line({parts_, results.size(), middle}, out);
  }

 private:
  void list_lines(Index k, std::span<const RowShift> shifts, const AxisFaces& faces) {
    plain_.clear();
    splines_.clear();
    for (const RowShift& shift : shifts) {
      const Stencil* stencil = shift.stencils[0];
      // The first term's weight is the feed's.
      double entering = faces.feed != nullptr && shift.group->feed_weight != 0 ? *faces.feed : 0;
      for (const Term& term : shift.group->terms) {
        const double* row = term.field->row(k);
        const double* next = term.field->row(std::min(k + 1, term.field->rows().end - 1));
        const double leaving = faces.leaves_domain ? row[faces.enters_at_min ? nodes_ - 1 : 0] : 0;
        (stencil->on_spline_coefficients() ? splines_ : plain_)
            .push_back({row, next, term.weight, stencil, faces.enters_at_min ? entering : leaving,
                        faces.enters_at_min ? leaving : entering});
        entering = 0;
      }
    }
  }

  /// The results, counted from the first of `nodes`, for which the lines can be read where they
  /// lie: these need nothing beyond the axis, and nothing that has been overwritten.
  Range middle_of(std::span<const Line> lines, Range nodes, const double* out) const {
    constexpr Index stretch = LineFilters::stretch;
    Range middle{0, round_up(nodes.size(), stretch)};
    for (const Line& line : lines) {
      const Index first = nodes.begin + line.stencil->first();
      if (line.values == out && first < -stretch) return {};
      middle.begin = std::max(middle.begin, -first);
      middle.end = std::min(middle.end, nodes_ - first - reach_of(*line.stencil));
    }
    middle = {round_up(middle.begin, stretch), middle.end / stretch * stretch};
    return middle.size() > 0 ? middle : Range{};
  }

  /// Sets up the filters that sum the lines at `nodes`, and returns their middle.
  Range list_parts(std::span<const Line> lines, Range nodes, const double* out) {
    const Range middle = middle_of(lines, nodes, out);
    const Index results = round_up(nodes.size(), LineFilters::stretch);
    parts_.clear();
    if (ends_.size() < lines.size()) ends_.resize(lines.size());
    for (std::size_t i = 0; i < lines.size(); ++i) {
      const Line& line = lines[i];
      const Index first = nodes.begin + line.stencil->first();
      const Index reach = reach_of(*line.stencil);
      ends_[i].make_room(results + reach);
      double* ends = ends_[i].data();
      if (middle.begin > 0) extend(line, {first, first + middle.begin + reach}, ends);
      if (middle.end < nodes.size()) {
        extend(line, {first + middle.end, first + nodes.size() + reach}, ends + middle.end);
      }
      if (middle.size() > 0) fetch_end(line.next, first + middle.end);
      add_parts({line.values, first, ends, line.values + fetch_distance}, line.weight,
                *line.stencil);
    }
    return middle;
  }

  /// The end of a row is copied before the filter has run through it, so it must be fetched sooner.
  [[gnu::always_inline]] void fetch_end(const double* row, Index from) const {
    for (Index at = from; at < nodes_ + line_doubles; at += line_doubles) fetch_early(row + at);
  }

  /// Gives the part its weights. A long stencil takes several parts.
  void add_parts(const LineFilters::Part& whole, double scale, const Stencil& stencil) {
    const Index taps = stencil.taps();
    for (Index tap = 0; tap < taps; tap += LineFilters::taps) {
      LineFilters::Part& part = parts_.emplace_back(whole);
      part.first += tap;
      part.ends += tap;
#pragma GCC unroll 8
      for (Index t = 0; t < LineFilters::taps; ++t) {
        part.weights[t] = scale * stencil.weight(tap + t);
      }
    }
  }

  /// The line at nodes that may lie beyond the axis.
  void extend(const Line& line, Range nodes, double* out) const {
    if (periodic_) {
      Index first = wrap(nodes.begin, nodes_);
      for (Index left = nodes.size(); left > 0; first = 0) {
        const Index count = std::min(nodes_ - first, left);
        out = std::copy_n(line.values + first, count, out);
        left -= count;
      }
      return;
    }
    const Index below = std::clamp<Index>(-nodes.begin, 0, nodes.size());
    const Index above = std::clamp<Index>(nodes.end - nodes_, 0, nodes.size());
    out = std::fill_n(out, below, line.below);
    if (const Index inside = nodes.size() - below - above; inside > 0) {
      out = std::copy_n(line.values + (nodes.begin + below), inside, out);
    }
    std::fill_n(out, above, line.above);
  }

  /// Far enough to cover the latency of the level-3 cache, and near enough to stay in level 1.
  static constexpr Index fetch_distance = 192;

  bool periodic_;
  Index nodes_;
  Buffer spline_sum_;
  double spline_pole_8_ = std::pow(spline_pole, 8);
  Stencil spline_finish_ = spline_numerator();
  std::vector<Line> plain_;
  std::vector<Line> splines_;
  std::vector<Buffer> ends_;
  std::vector<LineFilters::Part> parts_;
};

}  // namespace

std::unique_ptr<RowShifter> make_line_shifter(const Block& block) {
  return std::make_unique<LineShifter>(block);
}

}  // namespace wigner

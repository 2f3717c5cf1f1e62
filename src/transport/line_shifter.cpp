// Shifts in one dimension, where a row is a single long line.

#include <algorithm>
#include <cmath>
#include <vector>

#include "core/buffer.hpp"
#include "kernels/lines.hpp"
#include "transport/row_shifter.hpp"

namespace wigner {
namespace {

// With B the step to the next node and z the pole, spline coefficients come from the recurrences
// 1/((1 − zB)(1 − z/B)). They are serial, but 1/(1 − zB) = (1 + zB + … + z⁷B⁷)/(1 − z⁸B⁸),
// and a recurrence over 8 nodes runs a vector at a time. This is the filter that is left.
Stencil spline_numerator() {
  std::vector<double> weights(15);
  for (int up = 0; up < 8; ++up) {
    for (int down = 0; down < 8; ++down) {
      weights[7 + up - down] += std::pow(spline_pole, up + down);
    }
  }
  return {-7, weights};
}

template <class Real>
class LineShifter final : public RowShifter<Real> {
 public:
  explicit LineShifter(const Block& block)
      : periodic_(block.mesh[0].periodic && !block.is_cut(0)), nodes_(block.size()) {}

  void combine(Index k, std::span<const RowShift> shifts, const RowFaces& faces, Real* out,
               const Real* /*destination*/) override {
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
      kernels::filter_line<Real>({parts_, count, middle}, spline_sum_.data());
      kernels::recur_both_ways(spline_pole_8_, count, spline_sum_.data());
    }
    const Range middle = list_parts(plain_, results, out);
    if (has_splines) {
      const Real* sum = &spline_sum_[spline_reach + spline_finish_.first()];
      add_parts({sum, 0, sum, sum}, 1, spline_finish_);
      // This pass reads nothing from memory, so it can fetch two of the next row's lines.
      parts_.back().upcoming = splines_.back().next;
      parts_[parts_.size() - 2].upcoming = splines_[splines_.size() / 2].next;
    }
    kernels::filter_line<Real>({parts_, results.size(), middle}, out);
  }

 private:
  using LineFilters = kernels::LineFilters<Real>;
  using Part = typename LineFilters::Part;

  /// The nodes past the first that the kernel reads for one result.
  static Index reach_of(const Stencil& stencil) {
    return round_up(stencil.taps(), LineFilters::taps) - 1;
  }

  /// One row of a term, and how it goes on beyond a bounded axis.
  struct Line {
    const Real* values;
    const Real* next;  ///< the row after, or this one again
    double weight;
    const Stencil* stencil;
    Real below;
    Real above;
  };

  void list_lines(Index k, std::span<const RowShift> shifts, const AxisFaces& faces) {
    plain_.clear();
    splines_.clear();
    for (const RowShift& shift : shifts) {
      const Stencil* stencil = shift.stencils[0];
      // The first term's weight is the feed's.
      Real entering = faces.feed != nullptr && shift.group->feed_weight != 0
                          ? static_cast<Real>(*faces.feed)
                          : 0;
      for (const Term& term : shift.group->terms) {
        const Real* row = term.field->row<Real>(k);
        const Real* next = term.field->row<Real>(std::min(k + 1, term.field->rows().end - 1));
        const Real leaving = faces.leaves_domain ? row[faces.enters_at_min ? nodes_ - 1 : 0] : 0;
        (stencil->on_spline_coefficients() ? splines_ : plain_)
            .push_back({row, next, term.weight, stencil, faces.enters_at_min ? entering : leaving,
                        faces.enters_at_min ? leaving : entering});
        entering = 0;
      }
    }
  }

  /// The results, counted from the first of `nodes`, for which the lines can be read where they
  /// lie: these need nothing beyond the axis, and nothing that has been overwritten.
  Range middle_of(std::span<const Line> lines, Range nodes, const Real* out) const {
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
  Range list_parts(std::span<const Line> lines, Range nodes, const Real* out) {
    const Range middle = middle_of(lines, nodes, out);
    const Index results = round_up(nodes.size(), LineFilters::stretch);
    parts_.clear();
    if (ends_.size() < lines.size()) ends_.resize(lines.size());
    for (std::size_t i = 0; i < lines.size(); ++i) {
      const Line& line = lines[i];
      const Index first = nodes.begin + line.stencil->first();
      const Index reach = reach_of(*line.stencil);
      ends_[i].make_room(results + reach);
      Real* ends = ends_[i].data();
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
  [[gnu::always_inline]] void fetch_end(const Real* row, Index from) const {
    for (Index at = from; at < nodes_ + line_size<Real>; at += line_size<Real>)
      fetch_early(row + at);
  }

  /// Gives the part its weights. A long stencil takes several parts.
  void add_parts(const Part& whole, double scale, const Stencil& stencil) {
    const kernels::Weights<Real> weights = stencil.weights<Real>();
    for (Index tap = 0; tap < weights.taps; tap += LineFilters::taps) {
      Part& part = parts_.emplace_back(whole);
      part.first += tap;
      part.ends += tap;
#pragma GCC unroll 8
      for (Index t = 0; t < LineFilters::taps; ++t) {
        part.weights[t] = static_cast<Real>(scale) * weights[tap + t];
      }
    }
  }

  /// The line at nodes that may lie beyond the axis.
  void extend(const Line& line, Range nodes, Real* out) const {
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
  static constexpr Index fetch_distance = 24 * line_size<Real>;

  bool periodic_;
  Index nodes_;
  BufferOf<Real> spline_sum_;
  double spline_pole_8_ = std::pow(spline_pole, 8);
  Stencil spline_finish_ = spline_numerator();
  std::vector<Line> plain_;
  std::vector<Line> splines_;
  std::vector<BufferOf<Real>> ends_;
  std::vector<Part> parts_;
};

}  // namespace

template <class Real>
std::unique_ptr<RowShifter<Real>> make_line_shifter(const Block& block) {
  return std::make_unique<LineShifter<Real>>(block);
}

template std::unique_ptr<RowShifter<double>> make_line_shifter(const Block&);
template std::unique_ptr<RowShifter<float>> make_line_shifter(const Block&);

}  // namespace wigner

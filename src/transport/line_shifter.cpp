// Shifts in one dimension, where a row is a single long line.

#include <algorithm>
#include <cmath>
#include <vector>

#include "core/buffer.hpp"
#include "kernels/filters.hpp"
#include "transport/row_shifter.hpp"

namespace wigner {
namespace {

using Part = kernels::LineFilters::Part;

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

class LineShifter final : public RowShifter {
 public:
  explicit LineShifter(const Axis& axis)
      : periodic_(axis.periodic),
        nodes_(axis.nodes()),
        spline_span_(round_up(nodes_ + 2 * spline_reach, line_doubles)),
        spline_sum_(spline_span_) {}

  void combine(Index k, std::span<const RowShift> shifts, const RowFaces& faces,
               double* out) override {
    parts_.clear();
    spline_parts_.clear();
    if (extended_.size() < shifts.size()) extended_.resize(shifts.size());
    for (std::size_t g = 0; g < shifts.size(); ++g) {
      const Stencil& stencil = *shifts[g].stencils[0];
      const bool spline = stencil.on_spline_coefficients();
      const Index begin = stencil.first() - (spline ? spline_reach : 0);
      const Index count = (spline ? spline_span_ : nodes_) + stencil.taps() - 1;
      if (extended_[g].size() < count) extended_[g] = Buffer(count);
      extend(*shifts[g].group, k, faces[0], {begin, begin + count}, extended_[g].data());
      (spline ? spline_parts_ : parts_).push_back({extended_[g].data(), stencil.weights()});
    }
    list_inputs(k + 1, shifts, upcoming_);
    if (!spline_parts_.empty()) {
      // Finding the coefficients commutes with shifting, so it is done once, on the sum.
      kernels::filter_line({spline_parts_, spline_span_, upcoming_}, spline_sum_.data());
      upcoming_.clear();
      kernels::recur_both_ways(std::pow(spline_pole, 8), spline_span_, spline_sum_.data());
      parts_.push_back(
          {&spline_sum_[spline_reach + spline_finish_.first()], spline_finish_.weights()});
    }
    kernels::filter_line({parts_, nodes_, upcoming_}, out);
  }

 private:
  /// The group's sum at nodes that may lie beyond the axis.
  void extend(const TermGroup& group, Index k, const AxisFaces& faces, Range nodes,
              double* out) const {
    if (periodic_) {
      for (Index node = nodes.begin; node < nodes.end;) {
        const Index first = wrap(node, nodes_);
        const Index count = std::min(nodes_ - first, nodes.end - node);
        group.add_up(k, {first, first + count}, out + (node - nodes.begin));
        node += count;
      }
      return;
    }
    const double entering = faces.feed != nullptr ? group.feed_weight * *faces.feed : 0;
    const Index last_node = faces.enters_at_min ? nodes_ - 1 : 0;
    double leaving = 0;
    for (const Term& term : group.terms) leaving += term.weight * term.field->row(k)[last_node];

    const Index below = std::clamp<Index>(-nodes.begin, 0, nodes.size());
    const Index above = std::clamp<Index>(nodes.end - nodes_, 0, nodes.size());
    std::fill_n(out, below, faces.enters_at_min ? entering : leaving);
    if (below + above < nodes.size()) {
      group.add_up(k, {nodes.begin + below, nodes.end - above}, out + below);
    }
    std::fill_n(out + nodes.size() - above, above, faces.enters_at_min ? leaving : entering);
  }

  bool periodic_;
  Index nodes_;
  Index spline_span_;  ///< the line with margins in which the recurrences forget their start
  Buffer spline_sum_;
  Stencil spline_finish_ = spline_numerator();
  std::vector<Buffer> extended_;
  std::vector<const double*> upcoming_;
  std::vector<Part> parts_;
  std::vector<Part> spline_parts_;
};

}  // namespace

std::unique_ptr<RowShifter> make_line_shifter(const Axis& axis) {
  return std::make_unique<LineShifter>(axis);
}

}  // namespace wigner

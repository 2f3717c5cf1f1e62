// Shifts in one dimension, where a row is a single long line.

#include <algorithm>
#include <vector>

#include "core/buffer.hpp"
#include "kernels/filters.hpp"
#include "transport/row_shifter.hpp"

namespace wigner {
namespace {

using kernels::Tap;

class LineShifter final : public RowShifter {
 public:
  explicit LineShifter(const Axis& axis)
      : periodic_(axis.periodic),
        nodes_(axis.nodes()),
        spline_span_(round_up(nodes_ + 2 * spline_reach, line_doubles)),
        spline_sum_(spline_span_),
        spline_part_(spline_span_) {}

  void combine(Index k, std::span<const RowShift> shifts, const RowFaces& faces,
               double* out) override {
    taps_.clear();
    spline_taps_.clear();
    if (extended_.size() < shifts.size()) extended_.resize(shifts.size());
    for (std::size_t g = 0; g < shifts.size(); ++g) {
      const Stencil& stencil = *shifts[g].stencils[0];
      const bool spline = stencil.on_spline_coefficients();
      const Index begin = stencil.first() - (spline ? spline_reach : 0);
      const Index count = (spline ? spline_span_ : nodes_) + stencil.taps() - 1;
      if (extended_[g].size() < count) extended_[g] = Buffer(count);
      double* values = extended_[g].data();
      extend(*shifts[g].group, k, faces[0], {begin, begin + count}, values);
      for (Index t = 0; t < stencil.taps(); ++t) {
        (spline ? spline_taps_ : taps_).push_back({values + t, stencil.weight(t)});
      }
    }
    if (!spline_taps_.empty()) add_spline_taps();
    kernels::weighted_sum(taps_, nodes_, out);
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

  /// The solve for spline coefficients commutes with shifts, so it is done once, on their sum.
  /// With B the step to the next node and z the pole, its serial recurrences 1/(1 − zB) become
  /// (1 + zB)(1 + z²B²)(1 + z⁴B⁴)/(1 − z⁸B⁸), which runs a vector at a time.
  void add_spline_taps() {
    constexpr double z = spline_pole;
    constexpr double z2 = z * z;
    constexpr double z4 = z2 * z2;
    double* sum = spline_sum_.data();
    double* part = spline_part_.data();
    kernels::weighted_sum(spline_taps_, spline_span_, sum);
    kernels::recur_both_ways(z4 * z4, spline_span_, sum);
    const Index first = spline_reach - line_doubles;
    const Index count = nodes_ + 2 * line_doubles;
    kernels::weighted_sum(symmetric_taps(sum + first, 4, z4, 1), count, part + first);
    kernels::weighted_sum(symmetric_taps(part + first, 2, z2, 1), count, sum + first);
    for (const Tap& tap : symmetric_taps(sum + spline_reach, 1, z, (1 - z) * (1 - z))) {
      taps_.push_back(tap);
    }
  }

  /// gain · (1 + pole·B^distance)(1 + pole·B^−distance)
  static std::array<Tap, 3> symmetric_taps(const double* centre, Index distance, double pole,
                                           double gain) {
    return {{{centre - distance, gain * pole},
             {centre, gain * (1 + pole * pole)},
             {centre + distance, gain * pole}}};
  }

  bool periodic_;
  Index nodes_;
  Index spline_span_;  ///< the line with margins in which the recurrences forget their start
  Buffer spline_sum_;
  Buffer spline_part_;
  std::vector<Buffer> extended_;
  std::vector<Tap> taps_;
  std::vector<Tap> spline_taps_;
};

}  // namespace

std::unique_ptr<RowShifter> make_line_shifter(const Axis& axis) {
  return std::make_unique<LineShifter>(axis);
}

}  // namespace wigner

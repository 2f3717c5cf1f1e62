// Shifts in two and three dimensions, where a row is a block that is filtered axis by axis.

#include <array>
#include <vector>

#include "core/buffer.hpp"
#include "kernels/filters.hpp"
#include "transport/planes.hpp"
#include "transport/row_shifter.hpp"

namespace wigner {
namespace {

/// Row k of every field in the groups, if this rank has it. Fetching the next row's while working
/// on this one lets memory and arithmetic overlap.
void list_inputs(Index k, std::span<const RowShift> shifts, std::vector<const double*>& rows) {
  rows.clear();
  for (const RowShift& shift : shifts) {
    for (const Term& term : shift.group->terms) {
      if (term.field->rows().contains(k)) rows.push_back(term.field->row(k));
    }
  }
}

class BlockShifter final : public RowShifter {
 public:
  explicit BlockShifter(const Mesh& space)
      : space_(space),
        size_(space.size()),
        stages_{Buffer(size_), Buffer(size_)},
        total_(size_),
        entering_(size_ / shortest_axis(space)),
        zeros_(entering_.size()) {}

  void combine(Index k, std::span<const RowShift> shifts, const RowFaces& faces,
               double* out) override {
    list_inputs(k + 1, shifts, upcoming_);  // each pass fetches one of them
    const double* addend = nullptr;
    for (const RowShift& shift : shifts) {
      double* sum = &shift == &shifts.back() ? out : total_.data();
      add_shifted(k, shift, faces, addend, sum);
      addend = sum;
    }
  }

 private:
  static Index shortest_axis(const Mesh& space) {
    Index nodes = space.size();
    for (const Axis& axis : space.axes()) nodes = std::min(nodes, axis.nodes());
    return nodes;
  }

  /// sum = addend + the group, shifted.
  void add_shifted(Index k, const RowShift& shift, const RowFaces& faces, const double* addend,
                   double* sum) {
    const TermGroup& group = *shift.group;
    const double* block = group.terms[0].field->row(k);
    double scale = group.terms[0].weight;
    if (group.terms.size() > 1 || group.lag == 0 || (group.feed_weight != 0 && scale != 1)) {
      group.add_up(k, {0, size_}, stages_[1].data());
      block = stages_[1].data();
      scale = 1;
    }
    if (group.lag == 0) {
      const std::array<kernels::Tap, 2> taps{{{block, 1}, {addend, 1}}};
      kernels::weighted_sum(std::span(taps).first(addend != nullptr ? 2 : 1), size_, sum);
      return;
    }
    for (int axis = 0; axis < space_.dimension(); ++axis) {
      kernels::RotatingFilter filter =
          filter_along(axis, *shift.stencils[axis], planes_of(block, axis, faces[axis], group));
      double* result = stages_[axis % 2].data();
      if (axis + 1 == space_.dimension()) {
        filter.scale = scale;
        filter.addend = addend;
        result = sum;
      }
      kernels::filter_block(filter, result);
      block = result;
    }
  }

  Planes planes_of(const double* block, int axis, const AxisFaces& faces, const TermGroup& group) {
    const Index nodes = space_[axis].nodes();
    Planes planes{block, {0, nodes}, size_ / nodes};
    if (space_[axis].periodic) return planes;
    const double* entering = zeros_.data();
    if (faces.feed != nullptr && group.feed_weight != 0) {
      const kernels::Tap feed{faces.feed, group.feed_weight};
      kernels::weighted_sum({&feed, 1}, planes.size, entering_.data());
      entering = entering_.data();
    }
    planes.below = faces.enters_at_min ? entering : planes.at(0);
    planes.above = faces.enters_at_min ? planes.at(nodes - 1) : entering;
    return planes;
  }

  kernels::RotatingFilter filter_along(int axis, const Stencil& stencil, Planes planes) {
    const Index nodes = space_[axis].nodes();
    const Range read{stencil.first(), stencil.first() + nodes + stencil.taps() - 1};
    if (stencil.on_spline_coefficients()) planes = spline_coefficients(planes, read, coefficients_);
    pointers_.resize(read.size());
    for (Index i = 0; i < read.size(); ++i) pointers_[i] = planes.at(read.begin + i);
    kernels::RotatingFilter filter{pointers_.data(), nodes, planes.size, stencil.weights()};
    if (!upcoming_.empty()) {
      filter.upcoming = upcoming_.back();
      upcoming_.pop_back();
    }
    return filter;
  }

  Mesh space_;
  Index size_;
  std::array<Buffer, 2> stages_;
  Buffer total_;
  Buffer entering_;
  Buffer zeros_;
  Buffer coefficients_;
  std::vector<const double*> pointers_;
  std::vector<const double*> upcoming_;
};

}  // namespace

std::unique_ptr<RowShifter> make_block_shifter(const Mesh& space) {
  return std::make_unique<BlockShifter>(space);
}

}  // namespace wigner

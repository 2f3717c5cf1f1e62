// Shifts in two and three dimensions, where a row is a block that is filtered axis by axis.

#include <algorithm>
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
template <class Real>
void list_inputs(Index k, std::span<const RowShift> shifts, std::vector<const Real*>& rows) {
  rows.clear();
  for (const RowShift& shift : shifts) {
    for (const Term& term : shift.group->terms) {
      if (term.field->rows().contains(k)) rows.push_back(term.field->row<Real>(k));
    }
  }
}

template <class Real>
class BlockShifter final : public RowShifter<Real> {
 public:
  explicit BlockShifter(const Block& block) : block_(block), size_(block.size()) {}

  void combine(Index k, std::span<const RowShift> shifts, const RowFaces& faces, Real* out,
               const Real* destination) override {
    make_room(faces);
    list_inputs(k + 1, shifts, upcoming_);  // each pass fetches one of them
    if (destination != out) upcoming_.push_back(destination);
    const Real* addend = nullptr;
    for (const RowShift& shift : shifts) {
      Real* sum = &shift == &shifts.back() ? out : total_.data();
      add_shifted(k, shift, faces, addend, sum);
      addend = sum;
    }
  }

 private:
  void make_room(const RowFaces& faces) {
    results_size_ = 1;
    for (int axis = 0; axis < block_.dimension(); ++axis) {
      results_size_ *= faces[axis].results.size();
    }
    for (BufferOf<Real>& stage : stages_) stage.make_room(results_size_);
    total_.make_room(results_size_);
  }

  /// sum = addend + the group, shifted.
  void add_shifted(Index k, const RowShift& shift, const RowFaces& faces, const Real* addend,
                   Real* sum) {
    const TermGroup& group = *shift.group;
    const Real* values = group.terms[0].field->row<Real>(k);
    double scale = group.terms[0].weight;
    const bool stays = group.lag == 0 && results_size_ == size_;
    if (group.terms.size() > 1 || stays || (group.feed_weight != 0 && scale != 1)) {
      group.add_up(k, {0, size_}, stages_[1].data());
      values = stages_[1].data();
      scale = 1;
    }
    if (stays) {
      const std::array<kernels::TapOf<Real>, 2> taps{{{values, 1}, {addend, 1}}};
      kernels::weighted_sum(std::span(taps).first(addend != nullptr ? 2 : 1), size_, sum);
      return;
    }
    Index size = size_;
    for (int axis = 0; axis < block_.dimension(); ++axis) {
      Planes<Real> planes{values, {0, block_.nodes(axis)}, size / block_.nodes(axis)};
      continue_beyond(planes, axis, faces, group.feed_weight);
      kernels::RotatingFilter<Real> filter =
          filter_for(planes, *shift.stencils[axis], faces[axis].results);
      Real* result = stages_[axis % 2].data();
      if (axis + 1 == block_.dimension()) {
        filter.scale = scale;
        filter.addend = addend;
        result = sum;
      }
      kernels::filter_block(filter, result);
      values = result;
      size = planes.size * filter.nodes;
    }
  }

  void continue_beyond(Planes<Real>& planes, int axis, const RowFaces& faces, double feed_weight) {
    if (block_.mesh[axis].periodic && !block_.is_cut(axis)) return;
    zeros_.make_room(planes.size);
    const AxisFaces& ends = faces[axis];
    const Real* upstream = ends.feed != nullptr && feed_weight != 0
                               ? entering(axis, faces, feed_weight)
                               : zeros_.data();
    const Real* last = planes.at(ends.enters_at_min ? planes.nodes.end - 1 : 0);
    const Real* downstream = ends.leaves_domain ? last : zeros_.data();
    planes.below = ends.enters_at_min ? upstream : downstream;
    planes.above = ends.enters_at_min ? downstream : upstream;
  }

  /// The feed as a plane of the block, whose earlier axes have spread by now. It covers the block's
  /// own nodes, since the neighbours feed theirs.
  const Real* entering(int axis, const RowFaces& faces, double weight) {
    Region plane;
    Region own;
    for (int turn = 1; turn < block_.dimension(); ++turn) {
      const int other = (axis + turn) % block_.dimension();
      own.along[turn] = {0, block_.nodes(other)};
      plane.along[turn] = other < axis ? faces[other].results : own.along[turn];
    }
    entering_.make_room(plane.size());
    std::fill_n(entering_.data(), plane.size(), Real{});
    const double* feed = faces[axis].feed;
    for_each_run(plane, own, [&](Index first, Index count) {
      for (Index i = first; i < first + count; ++i)
        entering_[i] = static_cast<Real>(weight * *feed++);
    });
    return entering_.data();
  }

  kernels::RotatingFilter<Real> filter_for(Planes<Real> planes, const Stencil& stencil,
                                           Range results) {
    const Range read{results.begin + stencil.first(),
                     results.end + stencil.first() + stencil.taps() - 1};
    if (stencil.on_spline_coefficients())
      planes = spline_coefficients(planes, read, coefficients_, pointers_);
    planes.list({read.begin, read.begin + round_up(results.size(), line_size<Real>) +
                                 round_up(stencil.taps(), 4) - 1},
                pointers_);
    kernels::RotatingFilter<Real> filter{pointers_.data(), results.size(), planes.size,
                                         stencil.weights<Real>()};
    if (!upcoming_.empty()) {
      filter.upcoming = upcoming_.back();
      upcoming_.pop_back();
    }
    return filter;
  }

  Block block_;
  Index size_;
  Index results_size_ = 0;
  std::array<BufferOf<Real>, 2> stages_;
  BufferOf<Real> total_;
  BufferOf<Real> entering_;
  BufferOf<Real> zeros_;
  BufferOf<Real> coefficients_;
  std::vector<const Real*> pointers_;
  std::vector<const Real*> upcoming_;
};

}  // namespace

template <class Real>
std::unique_ptr<RowShifter<Real>> make_block_shifter(const Block& block) {
  return std::make_unique<BlockShifter<Real>>(block);
}

template std::unique_ptr<RowShifter<double>> make_block_shifter(const Block&);
template std::unique_ptr<RowShifter<float>> make_block_shifter(const Block&);

}  // namespace wigner

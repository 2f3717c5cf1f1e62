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

template <class Real>
class BlockShifter final : public RowShifter<Real> {
 public:
  explicit BlockShifter(const Block& block) : block_(block), size_(block.size()) {}

  void combine(Index k, std::span<const RowShift> shifts, const RowFaces& faces, Real* out,
               const Real* destination) override {
    const Range along = faces[0].results;
    Index plane = 1;
    for (int axis = 1; axis < block_.dimension(); ++axis) plane *= faces[axis].results.size();
    const Index thickness = slab_thickness(along.size(), plane);
    for (BufferOf<Real>& stage : stages_) stage.make_room(thickness * plane);
    const bool is_sliced = thickness < along.size();
    if (inputs_.size() < shifts.size()) inputs_.resize(shifts.size());
    for (std::size_t g = 0; g < shifts.size(); ++g) {
      // Only the first group is read whole before any result is written, and only by a single slab.
      prepare(inputs_[g], k, shifts[g], faces, g > 0 || is_sliced ? out : nullptr);
    }
    upcoming_.clear();
    if (!is_sliced) list_next_row(k, shifts, destination != out ? destination : nullptr);
    RowFaces slab = faces;
    for (Index first = along.begin; first < along.end; first += thickness) {
      slab[0].results = {first, std::min(first + thickness, along.end)};
      if (is_sliced) list_next_slab(shifts, slab[0].results.end);
      Real* sum = out + (first - along.begin) * plane;
      for (std::size_t g = 0; g < shifts.size(); ++g) {
        add_shifted(inputs_[g], shifts[g], slab, g > 0 ? sum : nullptr, sum);
      }
    }
  }

 private:
  /// A group's row, ready for the filter along the first axis.
  struct Input {
    Planes<Real> planes;
    double scale;
    bool stays;  ///< where it is, so that it needs no filter
    BufferOf<Real> sum;
    BufferOf<Real> entering;
    BufferOf<Real> coefficients;
  };

  /// A large block goes through its passes in slabs along the first axis, so that they stay in
  /// cache.
  static Index slab_thickness(Index nodes, Index plane) {
    constexpr Index most = 64 * 1024 / sizeof(Real);
    return std::min(nodes, std::max<Index>(1, most / plane / line_size<Real>) * line_size<Real>);
  }

  /// Copies the row if it is the one that is `overwritten`.
  void prepare(Input& input, Index k, const RowShift& shift, const RowFaces& faces,
               const Real* overwritten) {
    const TermGroup& group = *shift.group;
    const Real* values = group.terms[0].field->row<Real>(k);
    input.scale = group.terms[0].weight;
    if (group.terms.size() > 1 || values == overwritten ||
        (group.feed_weight != 0 && input.scale != 1)) {
      input.sum.make_room(size_);
      group.add_up(k, {0, size_}, input.sum.data());
      values = input.sum.data();
      input.scale = 1;
    }
    input.planes = {values, {0, block_.nodes(0)}, size_ / block_.nodes(0)};
    input.stays = group.lag == 0;
    for (int axis = 0; axis < block_.dimension(); ++axis) {
      input.stays = input.stays && faces[axis].results.size() == block_.nodes(axis);
    }
    if (!input.stays) complete(input.planes, 0, shift, faces, input.entering, input.coefficients);
  }

  // Each pass fetches one of these, which lets memory and arithmetic overlap.

  void list_next_row(Index k, std::span<const RowShift> shifts, const Real* destination) {
    for (const RowShift& shift : shifts) {
      for (const Term& term : shift.group->terms) {
        if (term.field->rows().contains(k + 1)) upcoming_.push_back(term.field->row<Real>(k + 1));
      }
    }
    if (destination != nullptr) upcoming_.push_back(destination);
  }

  void list_next_slab(std::span<const RowShift> shifts, Index first) {
    upcoming_.clear();
    for (std::size_t g = shifts.size(); g-- > 0;) {
      const Stencil& stencil = *shifts[g].stencils[0];
      const Planes<Real>& planes = inputs_[g].planes;
      // Past the last slab lies the next row.
      upcoming_.push_back(
          planes.block +
          std::clamp<Index>(first + stencil.first() + stencil.taps() - 1 - planes.nodes.begin, 0,
                            planes.nodes.size()) *
              planes.size);
      upcoming_.push_back(nullptr);
    }
  }

  /// sum = addend + the input, shifted.
  void add_shifted(const Input& input, const RowShift& shift, const RowFaces& faces,
                   const Real* addend, Real* sum) {
    Planes<Real> planes = input.planes;
    if (input.stays) {
      const std::array<kernels::TapOf<Real>, 2> taps{
          {{planes.at(faces[0].results.begin), input.scale}, {addend, 1}}};
      kernels::weighted_sum(std::span(taps).first(addend != nullptr ? 2 : 1),
                            faces[0].results.size() * planes.size, sum);
      return;
    }
    for (int axis = 0;; ++axis) {
      kernels::RotatingFilter<Real> filter =
          filter_for(planes, *shift.stencils[axis], faces[axis].results);
      if (axis + 1 == block_.dimension()) {
        filter.scale = input.scale;
        filter.addend = addend;
        return kernels::filter_block(filter, sum);
      }
      Real* stage = stages_[axis].data();
      kernels::filter_block(filter, stage);
      const Index nodes = block_.nodes(axis + 1);
      planes = {stage, {0, nodes}, planes.size / nodes * filter.nodes};
      complete(planes, axis + 1, shift, faces, entering_, coefficients_);
    }
  }

  static Range nodes_read(const Stencil& stencil, Range results) {
    return {results.begin + stencil.first(), results.end + stencil.first() + stencil.taps() - 1};
  }

  /// Continues the planes beyond a bounded axis, and turns them into a spline's coefficients if
  /// need be.
  void complete(Planes<Real>& planes, int axis, const RowShift& shift, const RowFaces& faces,
                BufferOf<Real>& for_feed, BufferOf<Real>& for_spline) {
    const AxisFaces& ends = faces[axis];
    if (!block_.mesh[axis].periodic || block_.is_cut(axis)) {
      BufferOf<Real>& zeros = zeros_[axis];
      zeros.make_room(planes.size);
      const double feed_weight = shift.group->feed_weight;
      const Real* upstream = ends.feed != nullptr && feed_weight != 0
                                 ? entering(axis, faces, feed_weight, for_feed)
                                 : zeros.data();
      const Real* last = planes.at(ends.enters_at_min ? planes.nodes.end - 1 : 0);
      const Real* downstream = ends.leaves_domain ? last : zeros.data();
      planes.below = ends.enters_at_min ? upstream : downstream;
      planes.above = ends.enters_at_min ? downstream : upstream;
    }
    const Stencil& stencil = *shift.stencils[axis];
    if (stencil.on_spline_coefficients())
      planes =
          spline_coefficients(planes, nodes_read(stencil, ends.results), for_spline, pointers_);
  }

  /// The feed as a plane of the block, whose earlier axes have spread by now. It covers the block's
  /// own nodes, since the neighbours feed theirs.
  const Real* entering(int axis, const RowFaces& faces, double weight,
                       BufferOf<Real>& storage) const {
    Region plane;
    Region own;
    for (int turn = 1; turn < block_.dimension(); ++turn) {
      const int other = (axis + turn) % block_.dimension();
      const int place = turn + max_dimension - block_.dimension();
      own.along[place] = {0, block_.nodes(other)};
      plane.along[place] = other < axis ? faces[other].results : own.along[place];
    }
    storage.make_room(plane.size());
    std::fill_n(storage.data(), plane.size(), Real{});
    const Region fed = plane.overlap(own);
    const Range line = fed.along[2];
    for (Index i = fed.along[1].begin; i < fed.along[1].end && line.size() > 0; ++i) {
      const double* feed = faces[axis].feed + own.entry({0, i, line.begin});
      std::transform(feed, feed + line.size(), &storage[plane.entry({0, i, line.begin})],
                     [&](double value) { return static_cast<Real>(weight * value); });
    }
    return storage.data();
  }

  kernels::RotatingFilter<Real> filter_for(const Planes<Real>& planes, const Stencil& stencil,
                                           Range results) {
    const Index first = nodes_read(stencil, results).begin;
    planes.list({first, first + round_up(results.size(), line_size<Real>) +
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
  std::vector<Input> inputs_;
  std::array<BufferOf<Real>, max_dimension - 1> stages_;
  std::array<BufferOf<Real>, max_dimension> zeros_;
  BufferOf<Real> entering_;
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

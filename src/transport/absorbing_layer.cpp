#include "transport/absorbing_layer.hpp"

#include <algorithm>
#include <cmath>

#include "kernels/filters.hpp"

namespace wigner {

bool AbsorberSettings::covers(const Mesh& space, const Point& x) const {
  for (int axis = 0; axis < space.dimension(); ++axis) {
    const double inside = std::min(x[axis] - space[axis].min, space[axis].max - x[axis]);
    if (absorbs(axis) && inside < widths[axis]) return true;
  }
  return false;
}

double opaque_strength(double width, double speed) { return 18 * 3 * speed / width; }

double AbsorberSettings::rate(const Mesh& space, int axis, int face, double place) const {
  const double inside = face == 0 ? place - space[axis].min : space[axis].max - place;
  const double depth = 1 - inside / widths[axis];
  return absorbs(axis) && depth > 0 ? strengths[axis] * depth * depth : 0;
}

double AbsorberSettings::rate_at(const Mesh& space, const Point& x) const {
  double sum = 0;
  for (int axis = 0; axis < space.dimension(); ++axis)
    sum += rate(space, axis, 0, x[axis]) + rate(space, axis, 1, x[axis]);
  return sum;
}

AbsorbingLayers::AbsorbingLayers(const Domain& domain, const AbsorberSettings& settings,
                                 double step)
    : domain_(domain) {
  const Block& block = domain.block;
  for (int axis = 0; axis < block.dimension(); ++axis) {
    if (!settings.absorbs(axis)) continue;
    const Index stride = block.stride(axis);
    const std::vector<double> places = block.coordinates(axis);
    for (const int face : {0, 1}) {
      Layer layer{axis, face, 0, {}, block.nodes(axis) * stride};
      for (Index i = 0; i < block.nodes(axis); ++i) {
        const double rate = settings.rate(block.mesh, axis, face, places[i]);
        if (rate == 0) continue;
        if (layer.factors.empty()) layer.first_column = i * stride;
        layer.factors.insert(layer.factors.end(), stride, std::exp(-step * rate));
      }
      layers_.push_back(std::move(layer));
    }
  }
}

void AbsorbingLayers::absorb(Field& w, PerFace<double>& escaped) const {
  if (layers_.empty()) return;
  const auto timing = domain_.clock.time(Phase::transport);
  const Index count = std::ssize(layers_);
  // Kept per row, so that the sum does not depend on which thread took which rows.
  std::vector<double> by_row(domain_.rows.size() * count);
  parallel_for(domain_.rows, [&](Index k, int /*thread*/) {
    double* taken = by_row.data() + (k - domain_.rows.begin) * count;
    for (const Layer& layer : layers_) {
      for (Index column = layer.first_column; column < w.columns(); column += layer.period) {
        *taken += with_real(w.precision(), [&](auto real) {
          return kernels::attenuate(layer.factors.data(), std::ssize(layer.factors),
                                    w.row<decltype(real)>(k) + column);
        });
      }
      ++taken;
    }
  });
  std::vector<double> totals(count);
  for (Index i = 0; i < std::ssize(by_row); ++i) totals[i % count] += by_row[i];
  domain_.communicator.sum(totals);
  const double weight = domain_.grid.k_weight() * domain_.grid.x.cell_volume();
  for (Index i = 0; i < count; ++i) escaped[layers_[i].axis][layers_[i].face] += weight * totals[i];
}

}  // namespace wigner

#include "transport/absorbing_layer.hpp"

#include <cmath>

#include "kernels/filters.hpp"

namespace wigner {

double opaque_strength(double width, double speed) { return 18 * 3 * speed / width; }

AbsorbingLayers::AbsorbingLayers(const Domain& domain, const AbsorberSettings& settings,
                                 double step)
    : domain_(domain) {
  const Block& block = domain.block;
  for (int axis = 0; axis < block.dimension(); ++axis) {
    if (!settings.absorbs(axis)) continue;
    const Axis& line = block.mesh[axis];
    const Index stride = block.stride(axis);
    const std::vector<double> places = block.coordinates(axis);
    for (const int face : {0, 1}) {
      Layer layer{axis, face, 0, {}, block.nodes(axis) * stride};
      for (Index i = 0; i < block.nodes(axis); ++i) {
        const double inside = face == 0 ? places[i] - line.min : line.max - places[i];
        const double depth = 1 - inside / settings.widths[axis];
        if (depth <= 0) continue;
        if (layer.factors.empty()) layer.first_column = i * stride;
        layer.factors.insert(layer.factors.end(), stride,
                             std::exp(-step * settings.strengths[axis] * depth * depth));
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
        *taken +=
            kernels::attenuate(layer.factors.data(), std::ssize(layer.factors), w.row(k) + column);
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

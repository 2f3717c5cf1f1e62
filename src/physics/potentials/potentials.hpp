#pragma once

#include <memory>

#include "physics/model/reading.hpp"

namespace wigner {

struct PotentialKind {
  Keys keys;
  /// Adds the parts of this kind that the table gives, if any.
  void (*read)(const Reading&, const Section& table, Potentials& parts);
};

Keys potential_keys();
/// All that a table such as [potential] gives.
Potentials read_potentials(const Reading& reading, const Section& table);

std::shared_ptr<const Potential> function_potential(SpaceFunction function, bool depends_on_time);

/// V − Σ_a weights[a] (∂V/∂x_a)², by differences that are fine beside the mesh.
std::shared_ptr<const Potential> gradient_corrected(Potentials parts, const Mesh& space,
                                                    const Point& weights);

}  // namespace wigner

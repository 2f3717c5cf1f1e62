#pragma once

#include "physics/states/levels/box.hpp"
#include "physics/sweep/tile_sweep.hpp"

namespace wigner {

/// Fills w with the Wigner function of a state that every rank has, at this mass. Collective.
void wigner_transform(const WaveBox& box, const Ensemble& state, double mass, TileSweep& sweep,
                      Field& w);

}  // namespace wigner

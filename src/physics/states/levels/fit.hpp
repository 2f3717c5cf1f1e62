#pragma once

#include "physics/states/levels/box.hpp"

namespace wigner {

/// A grid that loses more than this share of a state does not hold it.
inline constexpr double most_lost_share = 0.03;

/// The rings whose seam the state crosses.
AxisFlags wrapped_axes(const WaveBox& box, const Ensemble& state);

/// Throws InputError, with the cure, unless the grid holds the state in x, k and their conjugates.
/// Returns the share of it that lies beyond the grid.
double require_fit(const Model& model, const WaveBox& box, const Ensemble& state);

}  // namespace wigner

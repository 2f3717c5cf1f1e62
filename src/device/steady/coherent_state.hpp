#pragma once

#include <functional>
#include <optional>

#include "device/coherent/coherent_solver.hpp"
#include "device/steady/steady_solver.hpp"

namespace wigner {

CoherentSettings coherent_settings(const Device& device);

/// The coherent solver's answer behind the device's series resistance, on the branch of `last`.
/// Its `noise` is the whole error. Its w has two beams, on the grid of `beam_grid`, which hold no
/// more than its density and its current.
DeviceState solve_coherent(const Device& device, double bias, const std::optional<Bands>& last,
                           const std::function<void(double residual)>& poll);

Resolution beam_grid(const Bands& bands);

/// The states of a self-consistent stack at zero bias that neither contact can reach, and that are
/// deep enough to matter.
struct Traps {
  std::vector<double> positions;
  /// The electrostatic energy with them filled, if there are any.
  std::optional<Curve> bands;
};

Traps find_traps(const Stack& stack);

/// Where the electrons cross the active region, for Device::mass_energy: at the lowest resonance
/// of the flat bands, or with none at the mean energy of those that pass.
double crossing_energy(const Stack& stack);

}  // namespace wigner

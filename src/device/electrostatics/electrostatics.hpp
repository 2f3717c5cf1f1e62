#pragma once

#include <array>
#include <cmath>
#include <functional>
#include <span>
#include <vector>

#include "core/grid.hpp"
#include "device/stack/stack.hpp"

namespace wigner {

/// Poisson's equation on a stack with a guess of how the electrons screen a change of V. It has the
/// finite volumes of the general Poisson solver, and V is held at both ends.
class ScreenedPoisson {
 public:
  /// The nodes may be spaced in any way. Electrons screen as if their screening energy were at
  /// most `energy_cap`, in eV.
  ScreenedPoisson(const Stack& stack, std::vector<double> x, double energy_cap = HUGE_VAL);
  ScreenedPoisson(const Stack& stack, const Axis& x, double energy_cap = HUGE_VAL)
      : ScreenedPoisson(stack, x.coordinates(), energy_cap) {}

  /// The change of V that would satisfy Poisson's equation if each node's electrons responded as
  /// a uniform gas does. It vanishes exactly where V already does so. Changes beyond k_B T, for
  /// which that guess is poor, are shortened.
  std::vector<double> correction(std::span<const double> potential,
                                 std::span<const double> density) const;

  /// The Thomas–Fermi potential, with the Fermi level falling across the active region.
  std::vector<double> semiclassical(double bias) const;

 private:
  double screening_energy(std::size_t node, double density) const;

  const Stack& stack_;
  std::vector<double> x_;
  double energy_cap_;
  double longest_change_;
  std::vector<Medium> media_;
  std::vector<double> fixed_charges_;
  std::vector<double> capacitances_;  ///< ε/Δx of each cell
};

/// The length of a cell that lies at some depth from the nearest face of its layer.
using LayerSpacing = std::function<double(const Layer& layer, double depth)>;

/// Nodes from `from` to `to`, with one on every face.
std::vector<double> graded_nodes(const Stack& stack, double from, double to,
                                 const LayerSpacing& spacing);

/// The x in each contact beyond which the Thomas–Fermi band is flat to `tolerance`, in eV. It lies
/// at least five screening lengths deep, and does not depend on the contact's thickness.
std::array<double, 2> screened_span(const Stack& stack, double bias, double tolerance = 1e-4);

}  // namespace wigner

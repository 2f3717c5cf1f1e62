#pragma once

#include <optional>
#include <vector>

#include "device/stationary/newton.hpp"
#include "device/steady/resolution.hpp"
#include "device/steady/rounded_stack.hpp"

namespace wigner {

/// The electrostatic energy that a solution had at its bias.
struct Bands {
  double bias = 0;
  /// What the series resistance leaves of it.
  double device_bias = 0;
  std::vector<double> x;
  std::vector<double> electrostatic;
  /// Its derivative by the bias, where a branch is being followed.
  std::vector<double> tangent;

  Curve curve() const { return {x, electrostatic, Shape::smooth}; }
};

/// The largest difference of two potentials, in eV.
double distance(const Bands& one, const Bands& other);

/// In eV. Bands that end further from a good guess have left its branch.
inline constexpr double branch_width = 0.006;

/// A device at one bias. Currents are in A/cm².
struct DeviceState {
  Bands bands;
  Matrix w;  ///< as in StationaryProblem
  double current = 0;
  /// What the iteration has left of an error in the current.
  double noise = 0;
  int iterations = 0;
  double last_move = 0;  ///< of the bands, in eV
  double strayed = 0;    ///< how far they ended from the guess
  bool converged = true;

  /// Whether it is the state that another grid has with these bands.
  bool continues(const Bands& other) const;
};

/// A device's stationary equations on one grid, and their solution on one rank.
class SteadySolver {
 public:
  SteadySolver(const Device& device, const Resolution& resolution, SolveWatch watch = {},
               Crew crew = {});
  SteadySolver(const SteadySolver&) = delete;
  SteadySolver& operator=(const SteadySolver&) = delete;

  const Device& device() const { return device_; }
  const Resolution& resolution() const { return resolution_; }
  const RoundedStack& stack() const { return stack_; }
  /// It scatters only once it has an equilibrium.
  const StationaryProblem& problem() const { return problem_; }
  /// The x of the nodes.
  const std::vector<double>& positions() const { return positions_; }

  /// 1/τ at the nodes; empty in a ballistic device.
  const std::vector<double>& collision_rates() const { return collision_rates_; }

  /// Whether collisions relax to the ballistic state at zero bias, which takes a solve.
  static bool needs_equilibrium(const Device& device);
  /// That state, before `relax_to`. Throws RunError if there is none.
  DeviceState find_equilibrium(const std::optional<Bands>& guess, double precision) const;
  /// Switches the collisions on. They need that state's w if the device `needs_equilibrium`.
  void relax_to(Matrix equilibrium);

  /// For an applied bias. It starts from `last` and so stays on its branch, if it can.
  /// The precision is that of the current.
  DeviceState solve(double bias, const std::optional<Bands>& last, double precision) const;
  /// The same by one approach alone.
  DeviceState search(Approach how, double bias, const std::optional<Bands>& last,
                     double precision) const;
  /// The same in steps of the bias that are short enough not to leave the branch before it ends.
  /// If it ends close to `bias`, `branch_end` receives its last state.
  DeviceState follow(double bias, Bands last, double precision,
                     std::optional<Bands>& branch_end) const;
  /// The same on that branch alone. If it ends, the state is unconverged, and holds its last bands.
  /// Where another grid's branch ends, its bands are too far off for a step to lead back to them.
  DeviceState follow_to_end(double bias, Bands last, bool is_of_this_grid, double precision) const;
  /// The current that the left contact alone drives through these bands.
  double one_way_current(const Bands& bands) const;

 private:
  std::vector<double> guess_potential(double bias, const std::optional<Bands>& last) const;
  bool leads_back(const Bands& found, const Bands& last) const;
  void lay_out_capacitor();
  void lay_out_collisions();

  Device device_;
  Resolution resolution_;
  SolveWatch watch_;
  RoundedStack stack_;
  std::vector<double> positions_;
  std::vector<double> collision_rates_;
  StationaryProblem problem_;
};

}  // namespace wigner

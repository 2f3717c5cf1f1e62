#pragma once

#include <compare>
#include <map>
#include <vector>

#include "device/steady/resolution.hpp"

namespace wigner {

/// A grid by its steps up from the usual one: √2 each in η_max, 1.25 each in k_max with and
/// without a sharper edge, and one transverse channel each.
struct Rung {
  int coherence = 0;
  int detail = 0;
  int reach = 0;
  int channels = 0;

  Refinement refinement() const;
  /// The same with this coherence.
  Rung at(int other) const { return {other, detail, reach, channels}; }
  auto operator<=>(const Rung&) const = default;
};

/// Branches are followed on this grid, and the other grids start from its solution.
inline constexpr Rung scouting_rung{-2};
/// The coherence of the grids that test all the other directions.
inline constexpr int probing_coherence = -1;

/// What a solve on one rung gave, in A/cm².
struct RungCurrent {
  double current = 0;
  double noise = 0;
  bool converged = true;
};

struct LadderVerdict {
  /// The solves that it waits for, which are independent. The rest counts only if there are none.
  std::vector<Rung> wanted;
  /// Whether the rung is final in all but its coherence.
  bool has_probed = false;
  Rung rung;
  double error = 0;
  bool within_tolerance = false;
};

/// Whether the flows from the two contacts nearly cancel.
bool is_near_zero_bias(const ElectronGas& gas, double bias);

/// Lets each bias climb from the usual grid until its current agrees with the neighbouring grids'.
///
/// No rule can know in advance what a bias needs. A narrow resonance that nears a contact's band
/// edge is fed by very slow electrons, which need several times the usual range of η. A current
/// that is tiny beside the flow in a contact needs a wider k grid, or aliasing leaks into it.
class GridLadder {
 public:
  /// For the sum of the errors of all directions.
  static constexpr double tolerance = 0.01;

  /// A solve may hold that many bytes.
  GridLadder(const Device& device, double memory) : device_(device), memory_(memory) {}

  /// It climbs in no direction that the user has fixed, but still estimates the error. Near zero
  /// bias it needs the current that one contact alone would drive, and elsewhere 0 for that.
  LadderVerdict judge(double bias, double one_way_current,
                      const std::map<Rung, RungCurrent>& readings) const;

  /// Whether the user's choices and the limits on cost allow it.
  bool can_climb_to(const Rung& rung) const;

 private:
  const Device& device_;
  double memory_;
};

/// About the bytes that a solve holds.
double stationary_bytes(const Device& device, const Resolution& resolution);

}  // namespace wigner

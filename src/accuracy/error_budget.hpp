#pragma once

#include <string>

#include "accuracy/request.hpp"
#include "accuracy/roughness.hpp"
#include "accuracy/tail.hpp"

namespace wigner {

/// How a tolerance is spent. An estimate is the step's error plus `grid_weight` times the worst
/// side's, since several sides err at once. A side aims at a third of what is left to it.
struct ErrorBudget {
  static constexpr double grid_weight = 1.5;

  /// The rounding of edges is known, and dear to lower, so it gets this many times a side's share.
  static constexpr double rounding_per_side = 4.2;

  explicit ErrorBudget(double tolerance)
      : step(0.4 * tolerance),
        side(0.12 * tolerance),
        layers(0.3 * tolerance),
        floats(0.05 * tolerance) {}

  double step;
  double side;
  double layers;  ///< absorbing ones, whose error adds
  double floats;  ///< the rounding of single precision, which adds too
};

/// The error that one side of a grid makes, as a share of the peak.
struct SideError {
  AxisSide at{};
  double share = 0;
};

/// What tails mean for a problem: which of them are errors, and what grid would lower them.
class GridErrors {
 public:
  /// Both outlive it.
  GridErrors(const Request& request, const Problem& problem, PerSide<Tail> tails);

  const Grid& grid() const { return problem_.grid; }
  /// The worst of all sides, or of those that the deck leaves free.
  SideError worst() const;
  SideError worst_free() const;
  /// Whether something above this share has passed through a free side, so that no tail tells how
  /// far it goes.
  bool is_outgrown(double share) const;

  /// Whether the errors include that of a jump in a formula for the potential.
  bool samples_a_jump(int axis) const { return samples_a_jump_[axis]; }

  /// The plan with every free side where its error should be this share, after so many steps.
  /// A side moves out by `most_spans` at most.
  Plan resized(Plan plan, double share, double most_spans) const;
  /// The plan with the sides that have passed this share moved out by so many spans.
  Plan widened(Plan plan, double share, double spans) const;

 private:
  bool counts(AxisSide at) const;
  double error(AxisSide at) const;
  bool has_overflowed(AxisSide at) const;
  double needed_reach(AxisSide at, double share, Index steps) const;
  void match_x_to_k(Plan& plan) const;

  const Request& request_;
  const Problem& problem_;
  PerSide<Tail> tails_;
  std::vector<Rounding> roundings_;  ///< by axis
  std::array<bool, max_dimension> samples_a_jump_{};
};

}  // namespace wigner

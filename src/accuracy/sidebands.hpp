#pragma once

#include <vector>

#include "accuracy/error_budget.hpp"

namespace wigner {

/// A grating A cos qx in the potential copies w to the wavenumbers nq along x, and moves the copies
/// by up to nq/2 in k. If w is narrow they can pass a side of the grid with nothing left at its
/// edge, where no tail shows them.
class Sidebands {
 public:
  /// Finds the gratings in the plan's domain, at the start and at one other time.
  Sidebands(const Request& request, const Plan& plan, const PerSide<Tail>& initial, double time);

  /// Widens the plan, and shortens its step, until it holds the middle of each above this share.
  void make_room(Plan& plan, double share) const;
  /// The strongest that lies beyond a side which the deck gives.
  SideError worst_beyond(const Request& request, const Grid& grid) const;

 private:
  struct Sideband {
    AxisSide at;
    double place;
    double margin;  ///< for the width and the motion of w
    double share;
  };
  /// The first sideband beats against the state, and steps in time with that would feed it.
  struct Beat {
    double half_periods;
    double share;
  };

  void add_grating(const Request& request, const Plan& plan, int axis, double q, double height,
                   double margin_in_q);

  std::vector<Sideband> sidebands_;
  std::vector<Beat> beats_;
};

}  // namespace wigner

#pragma once

#include <functional>
#include <string>
#include <vector>

#include "accuracy/sides.hpp"
#include "deck/deck.hpp"
#include "simulation/job.hpp"

namespace wigner {

/// KEY=VALUE words for what a deck leaves out.
using Choices = std::vector<std::string>;

/// Adds to a problem what its deck cannot say.
using Amendment = std::function<void(Problem&)>;

/// What a run needs, before it is rounded to a grid.
struct Plan {
  PerSide<double> reach;
  Point layers{};  ///< the widths of the absorbing ones, which the reach in x includes
  Index steps = 1;
  Index least_steps = 1;  ///< of any run or pilot, for it to see what the potential does
  std::string scheme;
  bool is_single = false;
};

/// The least of 8, 10, 12, 14 or 18 times a power of two.
Index fast_length(double least);

bool asks_for_accuracy(const Deck& deck);

/// A deck with a tolerance: what it fixes, and what it leaves to be chosen.
class Request {
 public:
  /// Throws InputError for a deck whose physics is at fault or incomplete. Collective.
  Request(Deck deck, Amendment amend);

  const Deck& deck() const { return deck_; }
  const Communicator& ranks() const { return ranks_; }
  double tolerance() const { return tolerance_; }
  double end() const { return end_; }
  int dimension() const { return dimension_; }
  /// The physics on a stand-in grid, and with no initial state.
  const Problem& physics() const { return physics_; }

  /// Whether the deck has this dotted key.
  bool gives(const std::string& key) const;
  bool is_free(AxisSide at) const { return !gives(at.key()); }
  bool leaves_nothing_out() const;
  /// The deck's own reach of a side at an end of x or of k.
  double given_reach(AxisSide at) const;
  bool has_layers(int axis) const { return physics_.absorber.absorbs(axis); }
  /// Whether w is to keep its coherences with what absorbing layers have taken, as it must if it is
  /// written. They grow for as long as the run lasts.
  bool keeps_far_coherences() const { return keeps_far_coherences_; }
  /// With fewer, some term refuses the step.
  Index least_steps() const { return least_steps_; }
  /// A length for lack of any other: how far a point spreads during the run.
  double natural_length() const;
  /// A plan of that size, in which nothing is known to lie.
  Plan stand_in() const;

  /// The plan as a grid of sizes that FFTW likes, with a step and a method.
  Choices choices(const Plan& plan) const;
  /// The fewest steps from this many on with which all that is written falls on a step.
  Index whole_steps(double steps) const;
  /// The deck with the choices made, or overridden. Collective.
  Job job(const Choices& choices) const;

 private:
  void choose_axis(const Plan& plan, int axis, bool in_k, Choices& choices) const;
  bool may_be_a_ring(int axis) const;
  Job stand_in_job() const;
  void find_least_steps();

  Deck deck_;
  Amendment amend_;
  Communicator ranks_;
  double tolerance_;
  double end_;
  int dimension_;
  bool is_ring_ = false;  ///< whether every axis is periodic, as given or chosen
  Problem physics_;
  bool keeps_far_coherences_ = false;
  Index least_steps_ = 1;
  Index step_multiple_ = 1;
};

}  // namespace wigner

#pragma once

#include <span>
#include <vector>

#include "parallel/field.hpp"

namespace wigner {

/// weight · field(x − v·lag, k): a field carried along the characteristics for the time `lag`.
struct Term {
  double weight;
  const Field* field;
  double lag;
};

/// Neighbouring terms with one lag, which are added first and shifted once.
struct TermGroup {
  std::span<const Term> terms;
  double lag;
  /// The share of the inflow that enters with this group.
  double feed_weight;

  /// out[i] = Σ weight · row k of the field, for i in the columns. `out` points at their first.
  template <class Real>
  void add_up(Index k, Range columns, Real* out) const;
};

/// One way of evaluating a sum of terms on the grid.
class Shifter {
 public:
  virtual ~Shifter() = default;
  /// `target` may be the field of any term.
  virtual void combine(std::span<const TermGroup> groups, Field& target) = 0;
  /// Whether it couples all of x, and so must be given fields of whole rows instead of a block's.
  virtual bool needs_whole_rows() const { return false; }
};

}  // namespace wigner

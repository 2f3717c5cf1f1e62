#pragma once

#include <vector>

#include "physics/model/model.hpp"

namespace wigner {

/// The error with which the k range of an axis rounds the potential's edges. No tail shows it.
class Rounding {
 public:
  Rounding(const Model& model, int axis);

  /// As a share of the density at the worst edge. Nil if there is none.
  double error() const;
  double half_range_for(double error) const;
  /// The edges' cutoff, in units of half the k range.
  double bandwidth() const { return bandwidth_; }

 private:
  struct Term {
    double error;
    double order;
  };

  std::vector<Term> terms_;
  double half_range_;
  double bandwidth_ = 0;
};

}  // namespace wigner

#pragma once

#include <cmath>
#include <vector>

#include "physics/model/model.hpp"

// Edges and kinks of the potential make errors that no tail shows.
namespace wigner {

/// A jump of J in the slope of V. On nodes it gains a spike of area JΔx²/12, which turns the phase
/// of a wave for as long as that dwells there. A jump in V itself is moved by up to Δx/2.
struct Kink {
  double place = 0;
  double error_on_unit_spacing = 0;  ///< for a wave that fills a third of the domain
  int order = 2;                     ///< 1 for a jump in V

  double error(double spacing) const { return error_on_unit_spacing * std::pow(spacing, order); }
};

/// Along an axis of the domain, on some lines through it. Its error is nil if there is none.
Kink worst_kink(const Model& model, const Mesh& domain, int axis, double duration);

/// The error with which the k range of an axis rounds the potential's edges, and samples
/// its kink: Θ takes V at points that are π over that range apart.
class Rounding {
 public:
  Rounding(const Model& model, int axis, const Kink& kink = {});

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

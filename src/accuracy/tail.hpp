#pragma once

#include <vector>

namespace wigner {

/// How w falls off towards one side of a grid, as a share of its peak.
class Tail {
 public:
  Tail() = default;
  /// The reaches ascend to the grid's edge. `span` is the distance from the middle to there.
  Tail(std::vector<double> reaches, std::vector<double> shares, double span);

  const std::vector<double>& reaches() const { return reaches_; }
  /// The most at or beyond each reach.
  const std::vector<double>& shares() const { return shares_; }
  double span() const { return span_; }
  double edge() const { return reaches_.back(); }
  double share_at_edge() const { return shares_.back(); }
  /// At the last node within this reach.
  double share_at(double reach) const;

  /// Whether it has stopped falling well short of the edge. It then holds either noise from another
  /// side, or something that has passed through.
  bool is_flat() const;
  /// Where it falls to this share. Below what the grid shows it is continued as it was bending:
  /// as a Gaussian, an exponential or a power.
  double reach(double share) const;

 private:
  double crossing(double share) const;

  std::vector<double> reaches_;
  std::vector<double> shares_;
  double span_ = 0;
};

}  // namespace wigner

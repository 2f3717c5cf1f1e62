#pragma once

#include <array>
#include <vector>

#include "accuracy/sides.hpp"
#include "accuracy/tail.hpp"
#include "physics/model/model.hpp"
#include "physics/sweep/tile_sweep.hpp"

namespace wigner {

/// Irregular steps, which cannot keep time with an oscillation: about `count`, with the first and
/// the last.
std::vector<Index> inspection_steps(Index steps, Index count);

/// The peak against which errors count. What is left when nearly all has gone is not worth a grid
/// of its own, so it is a tenth of the largest so far at least.
double peak_that_counts(double now, double& largest_so_far);

/// Keeps the most that w has been along each axis of x, of k and of their spectra, as a share of
/// its peak at the time.
class TailWatch {
 public:
  /// The sweep outlives it.
  TailWatch(const Model& model, TileSweep& sweep);

  /// It costs about one step. Collective.
  void inspect(const Field& w);
  /// The largest |w| so far.
  double peak() const { return largest_[along_x]; }
  PerSide<Tail> tails() const;

 private:
  enum Kind { along_x, along_k, over_q, over_eta, kinds };
  using Profiles = std::array<std::vector<double>, max_dimension>;

  Profiles empty_profiles(Kind kind) const;
  std::vector<double> inspect_values(const Field& w);
  void inspect_spectrum_over_k(const Field& w);
  void inspect_spectrum_over_x(const Field& w, const std::vector<double>& row_peaks);
  void keep(Kind kind, Profiles profiles);

  TileSweep& sweep_;
  const Domain& domain_;
  bool absorbs_coherences_;
  std::vector<double> window_;  ///< over x: it hides the faces through which w enters
  FftPlan plan_;
  std::array<Profiles, kinds> most_;
  std::array<double, kinds> largest_{};  ///< of the peaks so far
};

}  // namespace wigner

#pragma once

#include <map>
#include <optional>
#include <utility>
#include <vector>

#include "physics/sweep/moments.hpp"
#include "physics/sweep/operators.hpp"
#include "physics/sweep/potential_difference.hpp"
#include "physics/sweep/tile_sweep.hpp"

namespace wigner {

/// The kick that closes a splitting step, the one that opens the next, or both in a row.
struct Kick {
  enum Role { closing, opening, both };

  double time;
  double duration;  ///< of each
  Role role;
};

/// Everything but free flight. What acts on k at a fixed x shares one sweep:
///   G = Θw + Q(w),   Θw = F⁻¹[ (i δV/ħ − Γ(η)) F[w] ].
/// Its calls are collective, and their target may be their source.
class Interaction {
 public:
  /// The operators outlive it. They were built for kicks of this duration, or for rates if it is
  /// zero.
  Interaction(TileSweep& sweep, const Potentials& external, double hbar, const Operators& operators,
              double kick_duration);

  /// rate = G(w, time). Also takes the moments of w, if asked.
  void rate(const Field& w, double time, Field& rate, Moments* moments = nullptr);
  /// The moments and the mean fields alone, for which nothing travels back.
  void measure(const Field& w, double time, Moments& moments);

  /// Solves ∂t w = G in the order Q, Θ for the closing kick and Θ, Q for the opening one, so that
  /// the two Θ share their transforms. With operators on tiles, a kick lasts their context's
  /// duration. Also takes the moments from before the opening kick: if asked, and always for
  /// `both`. `kicked` may be null.
  void kick(const Field& w, const Kick& kick, Field* kicked, Moments* moments = nullptr);

  /// The operators on rows, over the step of a splitting. The flows follow in the closing kick.
  void follow_drift(Field& w);

  /// The largest |δV|/ħ that this rank has met.
  double fastest_oscillation() const { return difference_.largest() / hbar_; }

 private:
  void tabulate_local_dampings(double kick_duration);
  const double* local_decay(Index first_column) const;
  void prepare(const Field& w, double time);
  const std::vector<double>& decay_over(double duration, double scale);

  TileSweep& sweep_;
  double hbar_;
  const Operators& operators_;
  PotentialDifference difference_;
  double norm_;                      ///< of the two unnormalised transforms
  std::vector<double> absorptions_;  ///< for each pair of modes
  std::vector<double> decay_rates_;
  std::map<std::pair<double, double>, std::vector<double>> decays_;  ///< by duration and scale
  Buffer local_decays_;        ///< [tile][pair][column], as a multiplier takes them
  std::optional<Field> kept_;  ///< w, while its rate is taken in place
  std::vector<Tile> copies_;   ///< one per thread, for the operators on tiles
};

}  // namespace wigner

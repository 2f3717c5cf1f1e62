#pragma once

#include <memory>

#include "physics/sweep/moments.hpp"
#include "physics/sweep/operators.hpp"
#include "physics/sweep/tile_sweep.hpp"

namespace wigner {

/// The kick that closes a splitting step, the one that opens the next, or both in a row.
struct Kick {
  enum Role { closing, opening, both };

  double time;
  Role role;
};

/// Everything but free flight. What acts on k at a fixed x shares one sweep:
///   G = Θw + Q(w),   Θw = F⁻¹[ (i δV/ħ − Γ(η)) F[w] ].
/// Its calls are collective, and their target may be their source.
class Interaction {
 public:
  virtual ~Interaction() = default;

  /// rate = G(w, time). Also takes the moments of w, if asked.
  virtual void rate(const Field& w, double time, Field& rate, Moments* moments) = 0;
  /// The moments and the mean fields alone, for which nothing travels back.
  virtual void measure(const Field& w, double time, Moments& moments) = 0;

  /// Solves ∂t w = G in the order Q, Θ for the closing kick and Θ, Q for the opening one, so that
  /// the two Θ share their transforms. Also takes the moments from before the opening kick, if
  /// asked. `kicked` may be null.
  virtual void kick(const Field& w, const Kick& kick, Field* kicked, Moments* moments) = 0;

  /// The operators on rows, over the step of a splitting. The flows follow in the closing kick.
  virtual void follow_drift(Field& w) = 0;

  /// The largest |δV|/ħ that this rank's rates have met.
  virtual double fastest_oscillation() const = 0;
};

/// The operators outlive it. It gives kicks of this duration, for which they were built, or rates
/// if that is zero.
std::unique_ptr<Interaction> make_interaction(TileSweep& sweep, const Potentials& external,
                                              double hbar, const Operators& operators,
                                              double kick_duration);

}  // namespace wigner

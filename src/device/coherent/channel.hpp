#pragma once

#include <array>
#include <complex>
#include <vector>

#include "device/coherent/profile.hpp"

namespace wigner {

using Complex = std::complex<double>;

/// What the stack does to a wave of one real energy.
struct Passage {
  double transmission = 0;
  /// Grows by π across each resonance or bound state, however narrow, and is never wrapped.
  double phase = 0;
};

/// A state that is too narrow to be integrated over.
struct SharpState {
  std::array<double, 2> widths{};  ///< ħ times its rate of escape to each side
  std::vector<double> density;     ///< at the nodes; it integrates to 1

  double width() const { return widths[0] + widths[1]; }
  /// How much of it that side fills.
  double share(int side) const { return width() > 0 ? widths[side] / width() : 0; }
};

/// Solves −(ħ²/2) (ψ'/m)' + (V + ħ²k_t²/2m) ψ = E ψ with m = m(x, E), for one transverse k_t².
///
/// Two waves are carried inwards, each of which only leaves through its own contact. Their product
/// over their Wronskian is Green's function. Both grow on the way, so rounding does them no harm.
///
/// A lead traps the states that lie below the band edge somewhere between them and its contact.
/// Those alone get an imaginary potential, through which that contact feeds them.
class Channel {
 public:
  Channel(const BandProfile& profile, double transverse);

  /// That side feeds no state below this energy.
  double lowest_fed(int side) const { return lowest_fed_[side]; }
  double threshold(int side) const { return profile_.contacts[side].threshold(transverse_); }
  /// The lowest band edge of that side's lead.
  double lead_bottom(int side) const { return lead_bottoms_[side]; }

  Passage pass(double energy);
  /// Also gives the states per eV and nm that come from across the device: at the nodes of the
  /// emitter's lead those that the collector feeds, and beyond them those that the emitter feeds.
  Passage pass(double energy, std::vector<double>& crossing);
  /// Whether a node is in the emitter's lead.
  bool is_before_barrier(std::size_t node) const;

  /// G(x, x) at the nodes, with the valence part of a Kane wave. −Im G/π counts the states.
  void green(Complex energy, std::vector<Complex>& diagonal);
  /// The node at which a state near this energy is strongest, of all or of the active region.
  std::size_t peak_node(double energy, bool between_leads = false);
  /// 1/G at a node. It vanishes at each resonance, E − iΓ/2.
  Complex inverse_green(Complex energy, std::size_t node);
  /// The energy must lie much nearer to that state than to any other.
  SharpState sharp_state(double energy);

 private:
  struct Wave {
    Complex psi, phi;    ///< φ = ψ'/m
    double outflow = 0;  ///< ħ times the flux that its own contact and lead take
    int zeros = 0;       ///< of Re ψ so far
    int rescalings = 0;
  };
  struct Trap {
    double floor = 0, rim = 0;
  };

  template <class Number>
  void carry(int side, Number energy, std::size_t last_node);
  template <class Number>
  void carry_both(Number energy);
  double damping(std::size_t cell, double energy) const;
  Complex wronskian(std::size_t node) const;
  Passage passage() const;
  template <class Number>
  Complex overlap(const Wave& a, const Wave& b, std::size_t node, Number energy) const;
  double weight(const Wave& wave, std::size_t node, double energy) const;

  const BandProfile& profile_;
  double transverse_;
  std::vector<Trap> traps_;
  std::array<double, 2> lowest_fed_{}, lead_bottoms_{};
  std::array<std::vector<Wave>, 2> waves_;
};

}  // namespace wigner

#pragma once

#include <functional>
#include <map>
#include <string>

#include "io/checkpoint.hpp"
#include "simulation/causes.hpp"
#include "simulation/laws.hpp"
#include "simulation/observables.hpp"
#include "simulation/recurrence.hpp"
#include "simulation/reporter.hpp"

namespace wigner {

inline constexpr const char* wrap_topic = "wrap";

/// Holds a run to the laws of its physics. It warns once when an error passes its limit, and again
/// at the end if that has grown much. Calls are collective.
class Watch {
 public:
  /// `notes` are those of the checkpoint that the run goes on from.
  Watch(Solver& solver, Reporter& reporter, const Notes& notes);

  /// Every observation, in order.
  void judge(const Observation& now);
  /// Warns of what `judge` has found. The solver must be at the last observation's step.
  void report();
  /// The checks that read all of w.
  void inspect();
  bool wants_inspection() const { return recurrence_.is_due(solver_.step()); }

  const Laws& laws() const { return laws_; }
  /// What a restart needs to watch the whole run, and not only its own part.
  Notes notes() const;

 private:
  struct Fault {
    double size = 0;  ///< the worst so far, with its sign
    double time = 0;
    double reported = 0;
    std::string cause;
  };

  /// The start of the run, moved by the gains before a restart.
  struct Origin {
    double mass = 0;
    double square_scale = 0;
    double square = 0;
    double energy = 0;
    double kinetic_scale = 0;  ///< the largest kinetic energy so far
  };

  /// Calls visit(name, number) for all that the notes keep.
  template <class Self, class Visit>
  static void for_each_note(Self& self, const Visit& visit);

  /// Measures the symptoms, and adds them to the evidence.
  Symptoms examine();
  void warn_of_losses(const Observation& now);
  void report(Fault& fault, double limit, const std::string& finding,
              const std::function<std::string()>& cause);
  std::string cause_of_excess_purity() const;

  Solver& solver_;
  Reporter& reporter_;
  Laws laws_;
  Interval kinetic_energies_;
  std::optional<Origin> origin_;
  Gains gains_;
  double doubt_ = 0;
  Index last_step_ = -1;
  double last_square_ = 0;
  double loss_ = 0;       ///< of ∫w² in the last step, beyond the gains
  double remaining_ = 1;  ///< the share of the mass that the layers have left
  bool has_leaked_ = false;
  Evidence evidence_;
  Recurrence recurrence_;
  Fault square_, energy_, purity_, fading_;
};

}  // namespace wigner

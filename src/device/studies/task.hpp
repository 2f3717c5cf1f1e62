#pragma once

#include <memory>
#include <optional>
#include <string>

#include "core/phase_clock.hpp"
#include "device/steady/grid_ladder.hpp"
#include "device/steady/march.hpp"

namespace wigner {

/// In 1/fs.
inline constexpr double omega_per_terahertz = 2e-3 * pi;

/// A piece of a study that one rank does alone. Its outcome depends on nothing else, so it is the
/// same on any rank.
struct Task {
  enum class Kind {
    equilibrium,  ///< the ballistic state at zero bias
    follow,       ///< the branch from `start` to the bias
    hold,         ///< the same, but it gives up where the branch ends
    solve,        ///< from `start`, on whatever branch it finds
    check,        ///< near `start`, or not at all
    one_way,      ///< the current of the left contact alone through `start`
    growth,       ///< of disturbances of `state`
    admittance,   ///< of `state`
    march,        ///< from `state`
    coherent,     ///< the coherent solver's state, from `start`
  };

  Kind kind{};
  double bias = 0;
  Rung rung;
  /// On a grid that is finer than the rung's in every respect.
  bool refined = false;
  std::optional<Bands> start;
  std::shared_ptr<const DeviceState> state;
  std::shared_ptr<const DeviceState> equilibrium;
  double omega = 0;       ///< of an admittance
  bool unstable = false;  ///< of a march

  /// Whether ranks can share its transverse channels.
  bool is_divisible() const { return kind != Kind::march && kind != Kind::coherent; }
};

struct TaskOutcome {
  std::shared_ptr<const DeviceState> state;
  /// See SteadySolver::follow.
  std::optional<Bands> branch_end;
  /// The current, the λ or the admittance, if there is one.
  std::optional<Complex> value;
  /// The part of an admittance that would be there with no electrons.
  Complex charging;
  MarchEnd march;
};

struct TaskWatch {
  Poll poll;
  /// Takes a few words on how far the task has got.
  std::function<void(const std::string&)> say;
};

TaskOutcome perform(const Device& device, const Task& task, const TaskWatch& watch,
                    const Crew& crew, PhaseClock& clock);

std::string pack(const Task& task);
std::string pack(const TaskOutcome& outcome);
Task unpack_task(const std::string& bytes);
TaskOutcome unpack_outcome(const std::string& bytes);

}  // namespace wigner

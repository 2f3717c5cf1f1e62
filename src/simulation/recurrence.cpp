#include "simulation/recurrence.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <complex>
#include <numeric>

#include "io/profiles.hpp"

namespace wigner {
namespace {

/// The amplitude of each mode along an axis, as a root mean square over the lines. Mode 0 has none.
std::vector<double> mode_amplitudes(const std::vector<double>& values, const Mesh& space,
                                    int axis) {
  constexpr Index most_modes = 64;
  const Index nodes = space[axis].nodes();
  const Index stride = space.stride(axis);
  const Index lines = space.size() / nodes;
  std::vector<std::complex<double>> roots(nodes);
  for (Index i = 0; i < nodes; ++i)
    roots[i] = std::polar(2 / static_cast<double>(nodes),
                          space[axis].frequency(1) * (space[axis].node(i) - space[axis].min));
  std::vector<double> amplitudes(std::min(most_modes, (nodes - 1) / 2) + 1);
  for (Index mode = 1; mode < std::ssize(amplitudes); ++mode) {
    for (Index line = 0; line < lines; ++line) {
      const double* first = &values[line / stride * stride * nodes + line % stride];
      std::complex<double> sum;
      for (Index i = 0; i < nodes; ++i) sum += first[i * stride] * roots[mode * i % nodes];
      amplitudes[mode] += std::norm(sum) / static_cast<double>(lines);
    }
    amplitudes[mode] = std::sqrt(amplitudes[mode]);
  }
  return amplitudes;
}

double velocity_spacing(const Problem& problem, int axis) {
  Point k{};
  for (int a = 0; a < problem.grid.dimension(); ++a)
    k[a] = problem.grid.k[a].node(problem.grid.k[a].cells / 2);
  const double speed = problem.transport.velocity(k)[axis];
  k[axis] -= problem.grid.k[axis].spacing();
  return std::abs(speed - problem.transport.velocity(k)[axis]);
}

}  // namespace

Recurrence::Recurrence(const Notes& notes) {
  if (!notes.contains("recurrence_time")) return;
  time_ = notes.at("recurrence_time");
  amplitude_ = notes.at("recurrence_amplitude");
  axis_ = static_cast<int>(notes.at("recurrence_axis"));
  survival_ = notes.at("recurrence_survival");
  half_way_ = std::llround(notes.at("recurrence_half_way"));
}

Notes Recurrence::notes() const {
  return {{"recurrence_time", time_},
          {"recurrence_amplitude", amplitude_},
          {"recurrence_axis", axis_},
          {"recurrence_survival", survival_},
          {"recurrence_half_way", static_cast<double>(half_way_)}};
}

void Recurrence::foresee(Solver& solver) {
  const Problem& problem = solver.problem();
  const Mesh& space = problem.grid.x;
  if (std::ranges::count(problem.transport.boundaries, Boundary::periodic) == 0) return;
  const Profiles profiles = gather_profiles(solver);
  std::array<double, 3> found{};  // by the root: the time, the amplitude and the axis
  const std::vector<double>& density = profiles.density;
  const double peak = density.empty() ? 0 : std::ranges::max(density);
  const double noise = (problem.method.precision == Precision::single ? 1e-6 : 1e-12) * peak;
  const Point speeds = top_speeds(problem.grid.k, problem.transport.velocity);
  for (int axis = 0; peak > 0 && axis < space.dimension(); ++axis) {
    if (!space[axis].periodic || speeds[axis] == 0) continue;
    std::vector<double> waves = mode_amplitudes(density, space, axis);
    // A wave may start as a current alone. Most speeds are well below the grid's top.
    const std::vector<double> currents = mode_amplitudes(profiles.current[axis], space, axis);
    for (std::size_t mode = 0; mode < waves.size(); ++mode)
      waves[mode] = std::max(waves[mode], 4 * currents[mode] / speeds[axis]);
    const double strongest = std::ranges::max(waves);
    // A packet is no wave of the ring: the checks of the k grid follow it.
    const double mean =
        std::reduce(density.begin(), density.end()) / static_cast<double>(space.size());
    if (strongest < noise || (waves.size() > 2 && std::min(waves[1], waves[2]) > mean)) continue;
    Index mode = std::ssize(waves) - 1;
    while (waves[mode] < std::max(strongest / 20, noise)) --mode;
    const double time = 2 * pi / (space[axis].frequency(mode) * velocity_spacing(problem, axis));
    if (time < 1e15 * problem.step && (found[0] == 0 || time < found[0]))
      found = {time, waves[mode] / peak, static_cast<double>(axis)};
  }
  solver.domain().communicator.sum(found);
  time_ = found[0];
  amplitude_ = found[1];
  axis_ = static_cast<int>(found[2]);
  if (time_ == 0) return;
  // Any other term, or a potential, may damp the wave or turn it aside.
  if (problem.potentials.empty() &&
      std::ranges::all_of(problem.terms, &EquationTerm::is_mean_field)) {
    survival_ = 1;
  } else {
    half_way_ = std::llround(time_ / 2 / problem.step);
  }
}

void Recurrence::check(const Solver& solver, const Symptoms& symptoms, Reporter& reporter) {
  // The way back damps it as much again.
  if (is_due(solver.step()))
    survival_ = std::min(1.0, std::pow(symptoms.far_coherence[axis_] / amplitude_, 2));
  const Problem& problem = solver.problem();
  const double end = problem.time_at(problem.steps);
  // It starts to show a little early.
  const double first_seen = 0.95 * time_;
  if (survival_ < 1e-3 || end < first_seen) return;
  reporter.warn(
      fmt::format(
          "at t = {0:.3g}, the recurrence time of the k grid, the initial wave returns with "
          "up to {1:.3g}% of its amplitude, which the physics does not do. The cause is the "
          "grid: raise grid.{2}.cells above {3:.0f}, or keep time.end below {4:.3g}",
          time_, 100 * survival_, wave_names[axis_],
          static_cast<double>(problem.grid.k[axis_].cells) * end / first_seen, first_seen),
      "recurrence");
}

}  // namespace wigner

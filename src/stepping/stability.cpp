#include "stepping/stability.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <complex>
#include <limits>
#include <vector>

#include "physics/sweep/potential_difference.hpp"
#include "stepping/schemes.hpp"

namespace wigner {
namespace {

/// The Schur–Cohn test.
bool roots_within(Polynomial p, double radius) {
  for (std::size_t j = 0; j < p.size(); ++j) p[j] /= std::pow(radius, j);
  while (p.size() > 1) {
    const std::complex<double> ratio = p.back() / std::conj(p.front());
    if (!(std::abs(ratio) < 1)) return false;
    Polynomial reduced(p.size() - 1);
    for (std::size_t j = 0; j < reduced.size(); ++j) {
      reduced[j] = p[j] - ratio * std::conj(p[p.size() - 1 - j]);
    }
    p = std::move(reduced);
  }
  return true;
}

/// Growth is largest on the rim of the rectangle that holds the eigenvalues.
bool growth_within(const Method& method, const Stiffness& stiffness, double step, double limit) {
  constexpr int samples = 8;
  for (int i = 0; i <= samples; ++i) {
    const double share = static_cast<double>(i) / samples;
    for (const auto& [across, up] : {std::pair{share, 1.0}, {0.0, share}, {1.0, share}}) {
      const std::complex z(-across * stiffness.damping * step, up * stiffness.oscillation * step);
      if (!roots_within(method.kind().characteristic(method, z), limit)) return false;
    }
  }
  return true;
}

/// The point between the bounds where a condition that holds at `low` ends.
template <class Condition>
double last_where(double low, double high, const Condition& holds) {
  for (int halving = 0; halving < 40; ++halving) {
    const double middle = (low + high) / 2;
    (holds(middle) ? low : high) = middle;
  }
  return low;
}

constexpr double no_growth = 1 + 1e-9;

bool is_stable(const Method& method, const Stiffness& stiffness, double step, double duration) {
  const bool always_grows =
      !roots_within(method.kind().characteristic(method, {0, 0.15}), no_growth);

  const double allowed = always_grows ? std::min(1.05, std::pow(100, step / duration)) : no_growth;
  return growth_within(method, stiffness, step, allowed);
}

}  // namespace

double growth_per_step(const Method& method, const Stiffness& stiffness, double step) {
  if (!method.has_step_limit()) return 1;
  return last_where(1, 100,
                    [&](double growth) { return !growth_within(method, stiffness, step, growth); });
}

double largest_stable_step(const Method& method, const Stiffness& stiffness, double duration) {
  const double fastest = std::max(stiffness.damping, stiffness.oscillation);
  if (!method.has_step_limit() || fastest == 0) return std::numeric_limits<double>::infinity();
  return last_where(0, 3 / fastest,
                    [&](double step) { return is_stable(method, stiffness, step, duration); });
}

Stiffness total_stiffness(const Problem& problem, double fastest_oscillation) {
  Stiffness total;
  for (const EquationTerm& term : problem.terms) {
    total.damping += term.stiffness.damping;
    total.oscillation += term.stiffness.oscillation;
  }
  total.oscillation += fastest_oscillation;
  return total;
}

Stiffness estimate_stiffness(const Problem& problem) {
  std::vector<double> times{0};
  if (!select_by_time_dependence(problem.potentials, true).empty()) {
    // Irregular times, which cannot all fall on the nodes of a periodic drive.
    const double end = problem.time_at(problem.steps);
    for (int i = 1; i < 24; ++i) times.push_back(end * std::fmod(i * std::numbers::phi, 1.0));
    times.push_back(end);
  }
  return total_stiffness(
      problem, estimate_largest_difference(problem.grid, problem.potentials, times,
                                           problem.any_term(&EquationTerm::is_classical)) /
                   problem.material.units.hbar);
}

std::optional<std::string> instability(const Problem& problem, const Stiffness& stiffness) {
  const double duration = problem.time_at(std::max<Index>(problem.steps, 1));
  if (!problem.method.has_step_limit() ||
      is_stable(problem.method, stiffness, problem.step, duration)) {
    return std::nullopt;
  }
  return fmt::format(
      "the step {:g} is unstable for this scheme (oscillation up to {:.3g} and damping up to "
      "{:.3g} per unit of time). The largest stable step is {:g}; method.scheme = \"strang\" has "
      "no such limit, and time.allow_unstable = true runs it anyway",
      problem.step, stiffness.oscillation, stiffness.damping,
      printable_limit(largest_stable_step(problem.method, stiffness, duration)));
}

double printable_limit(double step) {
  if (!std::isnormal(step)) return step;
  const double unit = std::pow(10, std::floor(std::log10(step)) - 2);
  return std::floor(step / unit) * unit;
}

}  // namespace wigner

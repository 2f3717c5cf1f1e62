#include "simulation/causes.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <optional>

#include "stepping/schemes.hpp"
#include "stepping/single_precision.hpp"

namespace wigner {
namespace {

/// Below this share of the peak, w at an edge or in the shortest waves explains nothing.
constexpr double telling_share = 1e-3;

constexpr const char* blame_rounding =
    "The likely cause is rounding: set method.precision = \"double\"";

int worst_axis(const Point& shares) {
  return static_cast<int>(std::ranges::max_element(shares) - shares.begin());
}

double total(const Point& shares) { return shares[0] + shares[1] + shares[2]; }

std::string blame_step(const Problem& problem) {
  return fmt::format("The likely cause is the step: shorten time.step{}",
                     problem.method.kind().order(problem.method) <= 2
                         ? ", or use a method.scheme of higher order"
                         : "");
}

std::string blame_x_grid(const Evidence& evidence, int axis) {
  if (evidence.has_sharp_edge)
    return "The likely cause is the sharp edge, which no grid resolves: write it as a "
           "[[potential.barrier]]";
  return fmt::format("The likely cause is the grid, too coarse along {0}: raise grid.{0}.cells",
                     space_names[axis]);
}

/// For an error that neither the step nor the shifts account for.
std::optional<std::string> blame_grids(const Evidence& evidence) {
  const Symptoms& worst = evidence.worst;
  const int edge = worst_axis(worst.at_k_edge);
  const int rough = worst_axis(worst.x_roughness);
  const int far = worst_axis(worst.far_coherence);
  if (worst.at_k_edge[edge] > std::max(telling_share, worst.x_roughness[rough])) {
    return fmt::format("The likely cause is the grid, whose {0} range wraps round: widen grid.{0}",
                       wave_names[edge]);
  }
  if (worst.x_roughness[rough] > telling_share) return blame_x_grid(evidence, rough);
  if (worst.far_coherence[far] > 50 * telling_share) {
    return fmt::format("The likely cause is the grid, too coarse along {0}: raise grid.{0}.cells",
                       wave_names[far]);
  }
  return {};
}

/// A splitting conserves an energy that differs by about this from the true one.
double splitting_error(const Problem& problem, const Forces& forces) {
  if (problem.method.has_step_limit()) return 0;
  const double dt2 = problem.step * problem.step;
  const double strang = dt2 * forces.square / 8;
  return problem.method.kind().order(problem.method) == 2 ? strang
                                                          : strang * dt2 * forces.curvature / 20;
}

}  // namespace

void Evidence::add(Solver& solver, const Symptoms& now, double loss) {
  const Forces present = mean_forces(solver);
  forces.square = std::max(forces.square, present.square);
  forces.curvature = std::max(forces.curvature, present.curvature);
  const auto steps = static_cast<double>(step < 0 ? 0 : solver.step() - step);
  for (int axis = 0; axis < max_dimension; ++axis) {
    for (const auto symptom :
         {&Symptoms::at_k_edge, &Symptoms::x_roughness, &Symptoms::far_coherence})
      (worst.*symptom)[axis] = std::max((worst.*symptom)[axis], (now.*symptom)[axis]);
    faded[axis] += steps * (fading_[axis] + now.fading[axis]) / 2;
  }
  if (step >= 0) {
    measured_loss += loss;
    expected_loss += total(now.fading);
  }
  fading_ = now.fading;
  step = solver.step();
}

std::string cause_of_fading(const Problem& problem, const Evidence& evidence) {
  const int axis = worst_axis(evidence.faded);
  const TransportSettings& transport = problem.transport;
  const int points = transport.shift == ShiftKind::lagrange ? transport.lagrange_points : 0;
  if (evidence.has_sharp_edge || points == 12) return blame_x_grid(evidence, axis);
  if (points >= 8) return blame_x_grid(evidence, axis) + ", or method.points to 12";
  // At short steps, eight points fade more than a spline does.
  return fmt::format(
      "The likely cause is the shift, which fades short waves: set method.shift = \"lagrange\" "
      "and method.points = 12, or raise grid.{}.cells",
      space_names[axis]);
}

std::string cause_of_square_change(const Problem& problem, const Evidence& evidence,
                                   double change) {
  if (rounding_error(problem) > std::abs(change) / 2) return blame_rounding;
  const bool shifts_explain_it =
      total(evidence.faded) > -change / 4 ||
      (evidence.measured_loss > 0 && evidence.expected_loss > evidence.measured_loss / 3);
  if (change < 0 && shifts_explain_it) return cause_of_fading(problem, evidence);
  // Kicks conserve it at any step, and Adams formulas do not.
  if (problem.method.has_step_limit()) return blame_step(problem);
  return blame_grids(evidence).value_or(
      blame_x_grid(evidence, worst_axis(evidence.worst.x_roughness)));
}

std::string cause_of_energy_error(const Problem& problem, const Evidence& evidence, double error,
                                  double kinetic, double top) {
  if (splitting_error(problem, evidence.forces) > error / 4) return blame_step(problem);
  // Rounding spreads a little of w over all of k.
  if (rounding_error(problem) * top > error) return blame_rounding;
  if (total(evidence.faded) > error / kinetic / 20) return cause_of_fading(problem, evidence);
  return blame_grids(evidence).value_or(blame_step(problem));
}

}  // namespace wigner

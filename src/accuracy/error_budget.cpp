#include "accuracy/error_budget.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace wigner {
namespace {

/// Interpolation in x changes a wave of θ radians a cell by weight · sin(θ/2)^order over a run.
struct Interpolation {
  double order;
  double weight;
};

std::vector<Interpolation> interpolations(const Problem& problem, Index steps) {
  const TransportSettings& transport = problem.transport;
  const auto shifts =
      static_cast<double>(steps * std::ssize(problem.method.kind().lags(problem.method)));
  std::vector<Interpolation> all;
  switch (transport.shift) {
    case ShiftKind::fourier:
      break;
    case ShiftKind::lagrange:
      all.push_back({static_cast<double>(transport.lagrange_points), 0.25 * shifts});
      break;
    case ShiftKind::spline:
      all.push_back({4, 0.1 * shifts});
      break;
    default:
      all.push_back({2, 0.5 * shifts});
  }
  // Off a ring, a mean field is taken from six nodes.
  if (problem.any_term(&EquationTerm::is_mean_field) && !problem.grid.x.fully_periodic())
    all.push_back({6, 10});
  return all;
}

double length_within_layers(const Problem& problem, int axis) {
  return problem.grid.x[axis].length() - 2 * problem.absorber.widths[axis];
}

}  // namespace

GridErrors::GridErrors(const Request& request, const Problem& problem, PerSide<Tail> tails)
    : request_(request), problem_(problem), tails_(std::move(tails)) {
  for (int axis = 0; axis < request.dimension(); ++axis) {
    Kink kink = worst_kink(problem, problem.grid.x, axis, request.end());
    // It counts as far as w comes to it.
    kink.error_on_unit_spacing *= std::min(tails_[{axis, Side::x_min}].share_at(-kink.place),
                                           tails_[{axis, Side::x_max}].share_at(kink.place));
    roundings_.emplace_back(problem, axis, kink);
    samples_a_jump_[axis] = kink.order == 1 && kink.error(pi / problem.grid.k[axis].length()) >
                                                   request.tolerance() / 50;
  }
}

/// Not where w is meant to reach the edge.
bool GridErrors::counts(AxisSide at) const {
  const Boundary boundary = problem_.transport.boundaries[at.axis];
  switch (at.side) {
    case Side::x_min:
    case Side::x_max:
      return !problem_.absorber.absorbs(at.axis) && boundary != Boundary::inflow &&
             (boundary == Boundary::zero || request_.is_free({at.axis, Side::x_min}) ||
              request_.is_free({at.axis, Side::x_max}));
    case Side::k_min:
    case Side::k_max:
      return !problem_.material.band_repeats[at.axis];
    case Side::coherence:
      // A coherence longer than the domain has an end that has left it.
      return !problem_.any_term(&EquationTerm::absorbs_far_coherences) ||
             tails_[at].edge() < 0.95 * length_within_layers(problem_, at.axis);
    default:
      // A jump fills any spectrum along x. No true fringe is finer than the k range makes it.
      return !samples_a_jump_[at.axis] ||
             problem_.grid.x[at.axis].max_frequency() < 0.7 * problem_.grid.k[at.axis].length();
  }
}

double GridErrors::error(AxisSide at) const {
  if (!counts(at)) return 0;
  const Tail& tail = tails_[at];
  double worst = tail.share_at_edge();
  if (is_end_of_k(at.side))
    worst = std::max(worst, roundings_[at.axis].error() / ErrorBudget::grid_weight);
  if (at.side != Side::detail) return worst;
  for (const auto& [order, weight] : interpolations(problem_, problem_.steps)) {
    for (std::size_t i = 0; i < tail.reaches().size(); ++i) {
      const double half_angle = tail.reaches()[i] * problem_.grid.x[at.axis].spacing() / 2;
      worst = std::max(
          worst, tail.shares()[i] * std::min(1.0, weight * std::pow(std::sin(half_angle), order)));
    }
  }
  return worst;
}

SideError GridErrors::worst() const {
  SideError worst;
  for (const AxisSide at : sides_of(request_.dimension())) {
    if (error(at) > worst.share) worst = {at, error(at)};
  }
  return worst;
}

SideError GridErrors::worst_free() const {
  SideError worst;
  for (const AxisSide at : sides_of(request_.dimension())) {
    if (request_.is_free(at) && error(at) > worst.share) worst = {at, error(at)};
  }
  return worst;
}

/// A flat tail is the noise of another side, if one that still falls is about as high.
bool GridErrors::has_overflowed(AxisSide at) const {
  return tails_[at].is_flat() &&
         std::ranges::none_of(sides_of(request_.dimension()), [&](AxisSide other) {
           const bool is_culprit = !tails_[other].is_flat() || !request_.is_free(other);
           return is_culprit && error(other) > tails_[at].share_at_edge() / 2;
         });
}

bool GridErrors::is_outgrown(double share) const {
  return std::ranges::any_of(sides_of(request_.dimension()), [&](AxisSide at) {
    return request_.is_free(at) && counts(at) && tails_[at].share_at_edge() > share &&
           has_overflowed(at);
  });
}

double GridErrors::needed_reach(AxisSide at, double share, Index steps) const {
  const Tail& tail = tails_[at];
  // What aliases stays, so a spectrum ends higher on its own grid than it passes on a finer one.
  double reach = tail.reach(is_spectrum(at.side) ? share / 3 : share);
  if (tail.share_at_edge() > share) {
    // A tail that ends this high may hide a whole lobe.
    const double least = tail.share_at_edge() > 0.04 ? 0.5 : 0;
    reach = std::max(reach, tail.edge() + (has_overflowed(at) ? 1 : least) * tail.span());
  }
  if (const Rounding& rounding = roundings_[at.axis]; rounding.error() > 0 && is_end_of_k(at.side))
    reach = std::max(reach, rounding.half_range_for(ErrorBudget::rounding_per_side * share));
  if (at.side != Side::detail) return reach;
  for (const auto& [order, weight] : interpolations(problem_, steps)) {
    for (int halvings = 1; std::ldexp(1.0, -halvings) > share; ++halvings) {
      const double level = std::ldexp(1.0, -halvings);
      const double sine = std::pow(std::min(1.0, share / (2 * level * weight)), 1 / order);
      reach = std::max(reach, tail.reach(level) * pi / (2 * std::asin(sine)));
    }
  }
  return reach;
}

Plan GridErrors::resized(Plan plan, double share, double most_spans) const {
  for (const AxisSide at : sides_of(request_.dimension())) {
    if (!counts(at)) continue;
    const Tail& tail = tails_[at];
    plan.reach[at] =
        std::min(needed_reach(at, share, plan.steps), tail.edge() + most_spans * tail.span());
    if (at.side == Side::coherence && problem_.any_term(&EquationTerm::absorbs_far_coherences))
      plan.reach[at] = std::min(plan.reach[at], length_within_layers(problem_, at.axis));
    if (at.side == Side::detail) {
      // x must hold the fringes between the state and all the waves that edges keep.
      const double range = plan.reach[{at.axis, Side::k_min}] + plan.reach[{at.axis, Side::k_max}];
      if (const double cutoff = roundings_[at.axis].bandwidth() * range / 2; cutoff > 0)
        plan.reach[at] = std::max(plan.reach[at], cutoff + tail.reach(0.1));
    }
  }
  match_x_to_k(plan);
  return plan;
}

Plan GridErrors::widened(Plan plan, double share, double spans) const {
  const Plan most = resized(plan, share / 10, spans);
  for (const AxisSide at : sides_of(request_.dimension())) {
    const Tail& tail = tails_[at];
    const bool is_at_fault = error(at) > share && (!tail.is_flat() || has_overflowed(at));
    // The run was cut short, so no side has shown that it may shrink.
    if (counts(at))
      plan.reach[at] =
          std::max(tail.edge(), is_at_fault ? tail.edge() + spans * tail.span() : most.reach[at]);
  }
  match_x_to_k(plan);
  return plan;
}

void GridErrors::match_x_to_k(Plan& plan) const {
  for (int axis = 0; axis < request_.dimension(); ++axis) {
    if (!samples_a_jump_[axis]) continue;
    plan.reach[{axis, Side::detail}] =
        plan.reach[{axis, Side::k_min}] + plan.reach[{axis, Side::k_max}];
  }
}

}  // namespace wigner

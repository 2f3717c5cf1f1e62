#include "accuracy/survey.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <exception>

#include "accuracy/error_budget.hpp"
#include "accuracy/tail_watch.hpp"
#include "kernels/filters.hpp"
#include "physics/model/whereabouts.hpp"
#include "physics/states/states.hpp"
#include "transport/inflow.hpp"

namespace wigner {
namespace {

constexpr int most_surveys = 10;

Search search_of(const Request& request) {
  Search search{request.dimension(), request.natural_length()};
  for (int axis = 0; axis < request.dimension(); ++axis) {
    const AxisSide low{axis, Side::x_min};
    const AxisSide high{axis, Side::x_max};
    if (request.is_free(low) || request.is_free(high)) continue;
    search.domain[axis] = Interval{-request.given_reach(low), request.given_reach(high)};
  }
  return search;
}

/// By the state's own word, by what is fed, or else in the potential's well.
Whereabouts whereabouts_of(const Request& request) {
  const Search search = search_of(request);
  const Problem& physics = request.physics();
  std::optional<Whereabouts> found;
  try {
    found = request.job(request.choices(request.stand_in())).problem.initial->whereabouts(search);
  } catch (const InputError&) {
    // A state that needs a grid may refuse the stand-in. Any other fault will come again.
  }
  for (const auto& faces : physics.transport.feeds) {
    for (const PhaseFunction& feed : faces) {
      if (const auto fed = feed ? locate(feed, search) : std::nullopt)
        found = found ? found->joined(*fed) : fed;
    }
  }
  return found ? *found : deepest_well(physics.potentials, physics.material, search);
}

/// A pure state has no finer detail, and no longer coherence, than its extent allows.
Plan plan_around(const Request& request, const Whereabouts& box) {
  constexpr double least_nodes = 16;
  const double most_nodes = request.dimension() == 1 ? 512 : request.dimension() == 2 ? 32 : 12;
  Plan plan = request.stand_in();
  for (int axis = 0; axis < request.dimension(); ++axis) {
    const double length = box.x[axis].to - box.x[axis].from;
    const double range = box.k[axis].to - box.k[axis].from;
    const double nodes = std::min(std::max(length * range / pi, least_nodes), most_nodes);
    plan.reach[{axis, Side::x_min}] = -box.x[axis].from;
    plan.reach[{axis, Side::x_max}] = box.x[axis].to;
    plan.reach[{axis, Side::k_min}] = -box.k[axis].from;
    plan.reach[{axis, Side::k_max}] = box.k[axis].to;
    plan.reach[{axis, Side::detail}] = pi * nodes / length;
    plan.reach[{axis, Side::coherence}] = pi * nodes / range;
  }
  return plan;
}

/// The problem with neither layers nor absorbed coherences, so that every tail counts.
Problem bare_problem(const Request& request, const Plan& plan) {
  Choices choices = request.choices(plan);
  if (request.deck().section("absorber").exists()) choices.emplace_back("absorber={width=0}");
  choices.emplace_back("method.coherence_absorber=0");
  return request.job(choices).problem;
}

void prepare_state(const Problem& problem, const Communicator& ranks) {
  problem.initial->prepare(problem, ranks, [](const std::string&) {});
}

PerSide<Tail> tails_at_the_start(const Problem& problem, const Communicator& ranks) {
  PhaseClock clock;
  const Domain domain(problem.grid, ranks, clock);
  TileSweep sweep(domain, Planning::estimate);
  TailWatch watch(problem, sweep);
  Field w = domain.make_field();
  prepare_state(problem, ranks);
  problem.initial->fill(sweep, w);
  watch.inspect(w);
  for (const auto& faces : problem.transport.feeds) {
    for (const PhaseFunction& feed : faces) {
      if (!feed) continue;
      function_state(feed)->fill(sweep, w);
      watch.inspect(w);
    }
  }
  if (watch.peak() == 0) throw InputError("the initial state is zero wherever it was looked for");
  return watch.tails();
}

}  // namespace

PerSide<Tail> survey_initial_state(const Request& request, double share) {
  constexpr Index most_cells = Index{1} << 26;
  Plan plan = plan_around(request, whereabouts_of(request));
  std::exception_ptr refusal;
  SideError worst;
  double cells = 0;
  for (int survey = 0; survey < most_surveys; ++survey) {
    try {
      Problem problem = bare_problem(request, plan);
      if (survey > 0 && problem.grid.cells() > most_cells) break;
      PerSide<Tail> tails = tails_at_the_start(problem, request.ranks());
      problem.potentials.clear();  // whose edges and kinks are no fault of the state
      const GridErrors errors(request, problem, tails);
      worst = errors.worst_free();
      cells = static_cast<double>(problem.grid.cells());
      if (worst.share <= share || worst.share < errors.worst().share) return tails;
      plan = errors.resized(plan, share / 4, 1);
      refusal = nullptr;
    } catch (const InputError&) {
      // The grid may be too small for an eigenstate. If not, the first refusal says it best.
      if (!refusal) refusal = std::current_exception();
      for (const AxisSide at : sides_of(request.dimension()))
        plan.reach[at] += 0.3 * std::abs(plan.reach[at]);
    }
  }
  if (refusal) std::rethrow_exception(refusal);
  const bool is_a_range = !is_spectrum(worst.at.side);
  request.deck()
      .section("accuracy")
      .fail("tolerance",
            is_a_range
                ? fmt::format("the initial state does not fall off; give {}", worst.at.key())
                : fmt::format("the initial state has a jump, or too fine a detail for {}: about "
                              "{:.1g} is reachable, with {:.2g} cells for its start alone. Round "
                              "it off, or give the grid and remove the tolerance",
                              worst.at.key(), ErrorBudget::grid_weight * worst.share, cells));
}

void make_room_for_state(const Request& request, Plan& plan) {
  constexpr double growth = 0.25;
  std::exception_ptr refusal;
  for (int attempt = 0; attempt < most_surveys; ++attempt) {
    const Problem problem = request.job(request.choices(plan)).problem;
    try {
      return prepare_state(problem, request.ranks());
    } catch (const InputError&) {
      if (!refusal) refusal = std::current_exception();
    }
    for (const AxisSide at : sides_of(request.dimension())) {
      // It is most often its extent that does not fit.
      const bool is_length = is_end_of_x(at.side) || at.side == Side::coherence;
      if (!is_length && attempt < most_surveys / 2) continue;
      const Axis& axis = (is_length ? problem.grid.x : problem.grid.k)[at.axis];
      plan.reach[at] += growth * (is_spectrum(at.side) ? plan.reach[at] : axis.length() / 2);
    }
  }
  std::rethrow_exception(refusal);
}

FeedJump jump_at_inflow(const Request& request, const Plan& plan) {
  if (!request.physics().has_inflow()) return {};
  const Problem problem = bare_problem(request, plan);
  PhaseClock clock;
  const Domain domain(problem.grid, request.ranks(), clock);
  TileSweep sweep(domain, Planning::estimate);
  Field w = domain.make_field();
  prepare_state(problem, request.ranks());
  problem.initial->fill(sweep, w);
  const Mesh& space = problem.grid.x;
  double peak = 0;
  for (Index k = domain.rows.begin; k < domain.rows.end; ++k)
    peak = std::max(peak, kernels::largest_magnitude(w.row(k), w.columns()));
  FeedJump worst;
  for (int axis = 0; axis < space.dimension(); ++axis) {
    for (const int face : {0, 1}) {
      const PhaseFunction& feed = problem.transport.feeds[axis][face];
      if (!feed) continue;
      const std::vector<Index> columns = face_columns(Block(space), axis, face);
      double jump = 0;
      request.ranks().agree([&] {
        for (Index k = domain.rows.begin; k < domain.rows.end; ++k) {
          const Point wavevector = problem.grid.k.point(k);
          if ((problem.transport.velocity(wavevector)[axis] > 0) != (face == 0)) continue;
          for (const Index column : columns) {
            const double fed = feed(space.point(column), wavevector);
            jump = std::max(jump, std::abs(fed - w.row(k)[column]));
            peak = std::max(peak, std::abs(fed));
          }
        }
      });
      jump = request.ranks().max(jump);
      if (jump > worst.share) worst = {face_name(axis, face), jump};
    }
  }
  worst.share /= request.ranks().max(peak);
  return worst;
}

}  // namespace wigner

#include "accuracy/request.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <set>
#include <utility>

namespace wigner {
namespace {

/// The table and the name of a dotted key.
std::pair<Section, std::string> place_of(const Deck& deck, const std::string& key) {
  const std::size_t dot = key.rfind('.');
  return {deck.section(key.substr(0, dot)), key.substr(dot + 1)};
}

/// The last axis that a key, a list or a formula speaks of.
int dimension_of(const Deck& deck) {
  std::size_t dimension = 1;
  std::set<std::string> names;
  for (const std::string key :
       {"initial.center", "initial.packets[0].center", "potential.charge[0].position",
        "physics.mass", "absorber.width", "initial.w", "initial.potential", "potential.expression",
        "initial.supplied", "potential.supplied"}) {
    const std::pair place = place_of(deck, key);
    const Section& table = place.first;
    const std::string& name = place.second;
    if (table.is_list(name)) dimension = std::max(dimension, table.entries(name).size());
    if (table.is_text(name))
      names.merge(table.blame(name, [&] { return Expression::names_in(table.text(name)); }));
  }
  for (std::size_t axis = 1; axis < max_dimension; ++axis) {
    for (const std::string& name :
         {std::string(space_names[axis]), std::string(wave_names[axis])}) {
      if (names.contains(name) || deck.section("grid").has(name) ||
          deck.section("boundary").has(name))
        dimension = std::max(dimension, axis + 1);
    }
  }
  return static_cast<int>(std::min<std::size_t>(dimension, max_dimension));
}

/// The fewest equal steps of which a whole number make up the interval, or 1 if they are many.
Index steps_that_meet(double interval, double end) {
  constexpr Index most_per_interval = 8;
  for (Index each = 1; each <= most_per_interval; ++each) {
    const double steps = static_cast<double>(each) * end / interval;
    if (steps < 1e9 && std::abs(steps - std::round(steps)) < 1e-9 * steps)
      return std::llround(steps);
  }
  return 1;
}

}  // namespace

Index fast_length(double least) {
  Index best = 0;
  for (Index length : {8, 10, 12, 14, 18}) {
    while (static_cast<double>(length) < std::min(least, 1e15)) length *= 2;
    if (best == 0 || length < best) best = length;
  }
  return best;
}

bool asks_for_accuracy(const Deck& deck) { return deck.section("accuracy").exists(); }

Request::Request(Deck deck, Amendment amend)
    : deck_(std::move(deck)),
      amend_(std::move(amend)),
      ranks_(deck_.section("accuracy").ranks()),
      tolerance_(read_tolerance(deck_)),
      end_(deck_.section("time").positive("end")),
      dimension_(dimension_of(deck_)) {
  is_ring_ = true;
  for (int axis = 0; axis < dimension_; ++axis) is_ring_ = is_ring_ && may_be_a_ring(axis);
  physics_.grid.x = Mesh(std::vector<Axis>(dimension_));
  read_material(deck_.with({}), physics_);
  find_least_steps();
  const OutputSettings output = stand_in_job().output;
  keeps_far_coherences_ =
      deck_.section("absorber").exists() && !gives("method.coherence_absorber") &&
      std::ranges::any_of(
          output.series, [](const Series& series) { return series.kind != Series::Kind::density; });
  physics_ = stand_in_job().problem;

  for (int axis = 0; axis < dimension_; ++axis) {
    const bool has_faces = physics_.transport.boundaries[axis] == Boundary::inflow;
    if ((physics_.poisson() == nullptr && !has_faces) ||
        (!is_free({axis, Side::x_min}) && !is_free({axis, Side::x_max})))
      continue;
    deck_.section("grid").fail(
        std::string(space_names[axis]),
        fmt::format("needs its min and max, since with {} the domain is part of the physics",
                    has_faces ? "an inflow" : "[poisson]"));
  }
  std::vector<Schedule> schedules{output.observables};
  for (const Series& series : output.series) schedules.push_back(series.schedule);
  for (const Schedule& schedule : schedules) {
    if (schedule.every)
      step_multiple_ = std::lcm(step_multiple_, steps_that_meet(*schedule.every, end_));
  }
}

Job Request::stand_in_job() const {
  Choices stand_ins = choices(stand_in());
  stand_ins.emplace_back("initial={type='expression', w=0}");
  return job(stand_ins);
}

/// A fault that so short a step does not cure is the deck's own.
void Request::find_least_steps() {
  constexpr Index most = 1 << 24;
  const auto is_refused = [&](Index steps) {
    least_steps_ = steps;
    try {
      stand_in_job();
      return false;
    } catch (const InputError&) {
      if (steps == most) throw;
      return true;
    }
  };
  if (!is_refused(1) || is_refused(most)) return;
  Index steps = 2;
  while (is_refused(steps)) steps = std::min(most, steps + 1 + steps / 8);
}

bool Request::gives(const std::string& key) const {
  const auto [table, name] = place_of(deck_, key);
  return table.has(name);
}

bool Request::leaves_nothing_out() const {
  return std::ranges::none_of(sides_of(dimension_), [&](AxisSide at) { return is_free(at); }) &&
         gives("time.step") && gives("method.scheme") && gives("method.shift") &&
         (gives("absorber.width") || !deck_.section("absorber").exists()) && !keeps_far_coherences_;
}

double Request::given_reach(AxisSide at) const {
  const auto [table, name] = place_of(deck_, at.key());
  return (name == "min" ? -1 : 1) * table.number(name);
}

/// A domain that is ours to choose is made periodic, for the exact shift: w never gets to its ends.
bool Request::may_be_a_ring(int axis) const {
  const std::string name(space_names[axis]);
  const Section method = deck_.section("method");
  if (deck_.section("boundary").has(name))
    return deck_.section("boundary").text(name) == "periodic";
  return (is_free({axis, Side::x_min}) || is_free({axis, Side::x_max})) &&
         (!method.has("shift") || method.text("shift") == "fourier") &&
         !gives("interaction.pair");  // which would reach round it
}

double Request::natural_length() const {
  return std::sqrt(physics_.material.units.hbar * end_ / physics_.material.mass[0]);
}

Plan Request::stand_in() const {
  Plan plan{.scheme = "strang"};
  for (int axis = 0; axis < dimension_; ++axis) {
    double length = natural_length();
    if (gives("absorber.width")) {
      const Point widths = deck_.section("absorber").per_axis("width", dimension_, true);
      length = std::max(length, 2 * widths[axis]);
    }
    for (const Side side : all_sides) {
      const bool is_length = is_end_of_x(side) || side == Side::coherence;
      plan.reach[{axis, side}] = is_length ? length : 1 / length;
    }
    plan.layers[axis] = HUGE_VAL;
  }
  return plan;
}

void Request::choose_axis(const Plan& plan, int axis, bool in_k, Choices& choices) const {
  const std::array<AxisSide, 2> ends{
      {{axis, in_k ? Side::k_min : Side::x_min}, {axis, in_k ? Side::k_max : Side::x_max}}};
  const AxisSide spectrum{axis, in_k ? Side::coherence : Side::detail};
  std::array<double, 2> reaches{};
  for (const int end : {0, 1}) {
    reaches[end] = is_free(ends[end]) ? plan.reach[ends[end]] : given_reach(ends[end]);
  }
  // One end may be given beyond where the other would go.
  const double length =
      std::max(reaches[0] + reaches[1], (plan.reach[ends[0]] + plan.reach[ends[1]]) / 100);
  const double absorbed = in_k && physics_.any_term(&EquationTerm::absorbs_far_coherences) ? 2 : 1;
  const double wanted = length * absorbed * plan.reach[spectrum] / pi;
  const bool is_periodic = in_k || is_ring_;
  const Index nodes = fast_length(is_periodic ? wanted : std::max(wanted + 1, 16.0));

  // The nodes that rounding adds go half to the range, unless absorbing layers have fixed that.
  const bool may_widen = is_free(spectrum) && (in_k || !has_layers(axis));
  const double widened =
      length * (may_widen ? std::sqrt(std::min(static_cast<double>(nodes) / wanted, 2.0)) : 1);
  const double free_ends = int{is_free(ends[0])} + int{is_free(ends[1])};
  const double unit = std::pow(10, std::floor(std::log10(length)) - 2);
  for (const int end : {0, 1}) {
    if (!is_free(ends[end])) continue;
    const double reach = reaches[end] + (widened - reaches[0] - reaches[1]) / free_ends;
    choices.push_back(fmt::format("{}={:.12g}", ends[end].key(),
                                  (2 * end - 1) * std::round(reach / unit) * unit));
  }
  if (is_free(spectrum))
    choices.push_back(fmt::format("{}={}", spectrum.key(), nodes - (is_periodic ? 0 : 1)));
  if (in_k || !deck_.section("absorber").exists() || gives("absorber.width")) return;
  if (axis == 0)
    choices.push_back(
        fmt::format("absorber.width=[{}]", fmt::join(std::vector(dimension_, 0), ",")));
  choices.push_back(
      fmt::format("absorber.width[{}]={:.3g}", axis, std::min(plan.layers[axis], 0.3 * length)));
}

Choices Request::choices(const Plan& plan) const {
  Choices choices;
  const auto choose = [&](const std::string& key, const auto& value) {
    if (!gives(key)) choices.push_back(fmt::format("{}={}", key, value));
  };
  for (int axis = 0; axis < dimension_; ++axis) {
    for (const bool in_k : {false, true}) choose_axis(plan, axis, in_k, choices);
    const std::string boundary = fmt::format("boundary.{}", space_names[axis]);
    if (!is_ring_ || gives(boundary)) continue;
    choose(boundary, "periodic");
    choose(fmt::format("method.barriers_repeat.{}", space_names[axis]), false);
  }
  choose("time.step", end_ / static_cast<double>(std::max(plan.steps, least_steps_)));
  if (keeps_far_coherences_) choose("method.coherence_absorber", 0);
  choose("method.scheme", plan.scheme);
  if (plan.scheme == "adams" && !gives("method.scheme")) choose("method.order", 4);
  if (plan.is_single) choose("method.precision", "single");
  choose("method.shift", is_ring_ ? "fourier" : "lagrange");
  if (!is_ring_ && !gives("method.shift")) choose("method.points", 12);
  return choices;
}

Index Request::whole_steps(double steps) const {
  return round_up(static_cast<Index>(std::ceil(std::min(steps, 1e12))), step_multiple_);
}

Job Request::job(const Choices& choices) const {
  Job job = read_job(deck_.with(choices));
  amend_(job.problem);
  return job;
}

}  // namespace wigner

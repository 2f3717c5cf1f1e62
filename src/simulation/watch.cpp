#include "simulation/watch.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "simulation/model_checks.hpp"
#include "simulation/sharp_edges.hpp"
#include "stepping/single_precision.hpp"

namespace wigner {
namespace {

// As shares. Where ∫w² or the energy is off by this much, w is typically off by some per cent.
constexpr double drift_limit = 5e-3;
constexpr double mass_limit = 1e-2;
constexpr double purity_limit = 1e-2;
constexpr double fading_limit = 2e-2;  // an estimate, where the others are measured

/// The least and the greatest on the k grid.
Interval kinetic_energies(const Problem& problem) {
  const auto energy = [&](const Point& k, double /*time*/) {
    return problem.material.kinetic_energy(k);
  };
  const auto [least, greatest] = std::ranges::minmax(problem.grid.k.sample(energy, 0));
  // A parabola starts at zero, even if the grid does not hold k = 0.
  return {problem.material.band ? least : 0, greatest};
}

}  // namespace

template <class Self, class Visit>
void Watch::for_each_note(Self& self, const Visit& visit) {
  visit("mass", self.origin_->mass);
  visit("square_scale", self.origin_->square_scale);
  visit("square", self.origin_->square);
  visit("energy", self.origin_->energy);
  visit("kinetic_scale", self.origin_->kinetic_scale);
  visit("force_square", self.evidence_.forces.square);
  for (int axis = 0; axis < max_dimension; ++axis)
    visit(fmt::format("faded_{}", space_names[axis]), self.evidence_.faded[axis]);
  for (const auto& [name, fault] :
       {std::pair("square", &self.square_), std::pair("energy", &self.energy_),
        std::pair("purity", &self.purity_)}) {
    visit(fmt::format("{}_error", name), fault->size);
    visit(fmt::format("{}_error_time", name), fault->time);
  }
}

Watch::Watch(Solver& solver, Reporter& reporter, const Notes& notes)
    : solver_(solver),
      reporter_(reporter),
      laws_(laws_of(solver.problem())),
      kinetic_energies_(kinetic_energies(solver.problem())),
      recurrence_(notes) {
  evidence_.has_sharp_edge = reporter.has_warned_of(sharp_edge_topic);
  if (!notes.contains("mass")) return;
  origin_ = Origin{};
  for_each_note(*this, [&](const std::string& name, double& number) {
    if (notes.contains(name)) number = notes.at(name);
  });
}

Notes Watch::notes() const {
  if (!origin_) return {};
  Notes notes = recurrence_.notes();
  for_each_note(*this, [&](const std::string& name, double number) { notes[name] = number; });
  notes["square"] += gains_.square;
  notes["energy"] += gains_.energy;
  return notes;
}

void Watch::judge(const Observation& now) {
  if (!origin_) origin_ = {now.mass_with_escaped, now.square, now.square, now.energy, 0};
  Origin& origin = *origin_;
  if (last_step_ >= 0 && now.square > 0) {
    loss_ = (last_square_ - gains_.square - now.square + now.gains.square) / now.square /
            static_cast<double>(now.step - last_step_);
  }
  last_step_ = now.step;
  last_square_ = now.square;
  gains_ = now.gains;
  doubt_ = std::max(std::abs(gains_.doubt), doubt_ / 2);  // it passes through zero in a pulse
  // From the bottom of the band, so that neither a rest energy nor a negative one sets the scale.
  const double kinetic = now.kinetic_energy - now.mass * kinetic_energies_.from;
  if (kinetic > origin.kinetic_scale) {
    energy_.size *= origin.kinetic_scale / kinetic;
    origin.kinetic_scale = kinetic;
  }
  if (!laws_.is_unfed || !(origin.mass > 0)) return;
  warn_of_losses(now);
  remaining_ = std::clamp(1 - (now.mass_with_escaped - now.mass) / origin.mass, 0.0, 1.0);

  const auto note = [&](Fault& fault, double size, double excused) {
    if (std::abs(size) <= std::abs(fault.size) || std::abs(size) <= 2 * excused) return;
    fault.size = size;
    fault.time = solver_.problem().time_at(now.step);
  };
  // What leaves through an open face takes its share along, at up to the grid's top energy.
  const double leak = std::max(
      0.0, std::abs(now.mass_with_escaped / origin.mass - 1) - rounding_error(solver_.problem()));
  has_leaked_ = has_leaked_ || leak > mass_limit;
  if (laws_.bounds_purity)
    note(purity_, std::max(0.0, now.square / (origin.mass * origin.mass) - 1), 0);
  if (has_leaked_) return;
  const double change = (now.square - gains_.square - origin.square) / origin.square_scale;
  if (laws_.keeps_square || (laws_.bounds_square && change > 0)) note(square_, change, leak);
  if (laws_.keeps_energy && origin.kinetic_scale > 0) {
    note(energy_, (now.energy - gains_.energy - origin.energy) / origin.kinetic_scale,
         (leak * (origin.mass * std::abs(kinetic_energies_.to) + std::abs(now.energy)) +
          3 * doubt_) /
             origin.kinetic_scale);
  }
}

/// A state can cross an edge between two of the full checks, but not between two observations.
void Watch::warn_of_losses(const Observation& now) {
  const Problem& problem = solver_.problem();
  const double time = problem.time_at(now.step);
  const double change = now.mass_with_escaped / origin_->mass - 1;
  if (laws_.keeps_mass && std::abs(change) > mass_limit) {
    reporter_.warn(
        change < 0 && !problem.grid.x.fully_periodic()
            ? fmt::format("by t = {:g} over 1% of the mass has left the domain uncounted; widen "
                          "grid.x, or add an [absorber]",
                          time)
            : fmt::format("by t = {:g} the mass, which the physics conserves, is off by {:.2g}%. "
                          "The likely cause is the grid: raise grid.x.cells and grid.kx.cells",
                          time, 100 * change),
        "mass");
  }
  if (now.mass_at_k_edge > mass_limit * origin_->mass) {
    reporter_.warn(
        fmt::format(
            "at t = {:g} over 1% of the mass is where the k grid wraps round; widen that grid",
            time),
        wrap_topic);
  }
}

Symptoms Watch::examine() {
  Symptoms symptoms = measure_symptoms(solver_);
  // The last traces of a state that has left are rough, and do not matter.
  for (int axis = 0; axis < max_dimension; ++axis) {
    for (Point* shares :
         {&symptoms.at_x_edge, &symptoms.at_k_edge, &symptoms.x_roughness, &symptoms.far_coherence})
      (*shares)[axis] *= std::min(1.0, 10 * remaining_);
    symptoms.fading[axis] *= remaining_;
  }
  evidence_.add(solver_, symptoms, remaining_ * loss_);
  return symptoms;
}

void Watch::inspect() {
  const auto timing = solver_.domain().clock.time(Phase::checks);
  const Symptoms symptoms = examine();
  if (solver_.step() == 0) {
    check_bath(solver_, reporter_);
    recurrence_.foresee(solver_);
  }
  // A run with a tolerance judges its grid against that.
  if (solver_.problem().tolerance == 0) {
    warn_of_symptoms(solver_, symptoms, reporter_);
    recurrence_.check(solver_, symptoms, reporter_);
  }
  check_neutrality(solver_, reporter_);
  check_band(solver_.problem(), symptoms, reporter_);
  // Where the physics changes ∫w², what the shifts take can only be estimated.
  if (laws_.is_unfed && !laws_.keeps_square) {
    fading_.size = 1 - std::exp(-evidence_.faded[0] - evidence_.faded[1] - evidence_.faded[2]);
    fading_.time = solver_.time();
  }
  report();
}

void Watch::report(Fault& fault, double limit, const std::string& finding,
                   const std::function<std::string()>& cause) {
  const double size = std::abs(fault.size);
  const bool is_last = solver_.step() == solver_.problem().steps;
  // These sums weigh the tails, which a tolerance holds only to a share of the peak.
  limit = std::max(limit, 20 * solver_.problem().tolerance);
  if (size <= limit || (fault.reported > 0 && !(is_last && size > 2 * fault.reported))) return;
  if (fault.cause.empty()) {
    const auto timing = solver_.domain().clock.time(Phase::checks);
    if (evidence_.step != solver_.step()) examine();
    fault.cause = cause();
  }
  fault.reported = size;
  reporter_.warn(fmt::format("at t = {:g} {}. {}", fault.time, finding, fault.cause));
}

std::string Watch::cause_of_excess_purity() const {
  const Problem& problem = solver_.problem();
  if (origin_->square_scale > (1 + purity_limit) * origin_->mass * origin_->mass) {
    return problem.initial->is_normalised()
               ? "The likely cause is the grid, which does not hold the initial state: refine or "
                 "widen grid.x and grid.kx"
               : "The initial state breaks the uncertainty relation: broaden initial.w";
  }
  for (const EquationTerm& term : problem.terms) {
    if (term.invariants.physical) continue;
    if (term.is_classical_bath) {
      return "The cause is the bath, whose model holds only where k_B T is above the spacing of "
             "the levels: raise physics.temperature";
    }
    return fmt::format(
        "The cause is the model of {}, which does not keep states physical: weaken it, or choose "
        "another",
        term.name);
  }
  return cause_of_square_change(problem, evidence_, purity_.size);
}

void Watch::report() {
  if (!origin_) return;
  const Problem& problem = solver_.problem();
  const auto is_news = [](const Fault& fault) { return std::abs(fault.size) > drift_limit; };
  if (!is_news(square_) && !is_news(energy_) && !is_news(purity_) && !is_news(fading_)) return;
  report(square_, drift_limit,
         fmt::format("the purity has {} by {:.2g}%, which the physics does not allow",
                     square_.size < 0 ? "fallen" : "risen", 100 * std::abs(square_.size)),
         [&] { return cause_of_square_change(problem, evidence_, square_.size); });
  const double kinetic = origin_->kinetic_scale / origin_->mass;
  const double error = std::abs(energy_.size) * kinetic;
  report(energy_, drift_limit,
         fmt::format("the energy is off its balance by {:.2g} a particle, or {:.2g}% of the "
                     "kinetic energy",
                     error, 100 * std::abs(energy_.size)),
         [&] {
           return cause_of_energy_error(problem, evidence_, error, kinetic,
                                        kinetic_energies_.to - kinetic_energies_.from);
         });
  if (square_.size <= drift_limit) {
    report(
        purity_, purity_limit,
        fmt::format("the purity is {:.3g}, and no quantum state has more than 1", 1 + purity_.size),
        [&] { return cause_of_excess_purity(); });
  }
  report(fading_, fading_limit,
         fmt::format("the shifts have taken about {:.2g}% of the purity", 100 * fading_.size),
         [&] { return cause_of_fading(problem, evidence_); });
}

}  // namespace wigner

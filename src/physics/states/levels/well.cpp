#include "physics/states/levels/well.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "wigner/errors.hpp"

namespace wigner {
namespace {

/// A level that is this much less likely than the lowest is left out of a thermal state.
constexpr double least_population = 1e-9;

double matters_fully(double /*excitation*/) { return 1; }

Ensemble pure_state(std::span<const Complex> wave) {
  Ensemble state{Waves(std::ssize(wave), 1), {1.0}};
  std::ranges::copy(wave, state.waves.values.begin());
  return state;
}

[[noreturn]] void fail_to_settle() {
  throw InputError(
      "the search for the self-consistent state did not converge. An attraction may make it "
      "collapse, or leave it free to move; weaken the interaction, or deepen the well");
}

}  // namespace

LoneField::LoneField(const Model& model)
    : slabs_(model.grid.x, Communicator::self()), solver_(make_field_solver(model, slabs_, {})) {}

std::vector<double> LoneField::potential_of(const std::vector<double>& density) {
  std::vector<double> potential(density.size());
  solver_->solve(density, 0, potential);
  return potential;
}

std::vector<double> LoneField::settle(
    const std::function<std::vector<double>(const std::vector<double>&)>& density_in,
    double scale) {
  constexpr int most_iterations = 400;
  std::vector<double> potential(slabs_.mesh.size());
  std::vector<double> before(potential.size());
  double step = 0;
  for (int iteration = 0; iteration < most_iterations; ++iteration) {
    std::vector<double> residual = potential_of(density_in(potential));
    double largest = 0;
    double along = 0;
    double square = 0;
    for (std::size_t i = 0; i < residual.size(); ++i) {
      residual[i] -= potential[i];
      largest = std::max(largest, std::abs(residual[i]));
      along += step * before[i] * (before[i] - residual[i]);
      square += std::pow(before[i] - residual[i], 2);
    }
    if (largest <= 1e-8 * scale) return potential;
    // Barzilai and Borwein's step, which would have cancelled the last change of the residual.
    step = std::min({along > 0 ? along / square : 1, 1.0, 4 * scale / largest});
    for (std::size_t i = 0; i < residual.size(); ++i) potential[i] += step * residual[i];
    before = std::move(residual);
  }
  fail_to_settle();
}

Well::Well(const Model& model, const Potentials& parts, double particles)
    : model_(model),
      particles_(particles),
      box_(model, parts),
      hamiltonian_(box_, model.material),
      external_(sample(parts, PointProduct::nodes_of(Block(box_.mesh)), 0)) {
  const Mesh& space = model.grid.x;
  // What falls away beyond the domain must not draw the state out of it.
  std::ranges::transform(external_, sample(parts, box_.nodes_within(space), 0), external_.begin(),
                         [](double outside, double at_face) { return std::max(outside, at_face); });
  hamiltonian_.set_potential(external_);
  is_flat_ = std::ranges::min(external_) == std::ranges::max(external_);
  if (model.has_field_solver()) {
    field_.emplace(model);
    to_grid_.emplace(box_.mesh, PointProduct::nodes_of(Block(space)));
    to_box_.emplace(space, box_.nodes_within(space));
  } else if (is_flat_ && std::ranges::count(box_.is_ring, true) < space.dimension()) {
    throw InputError(
        box_.magnetic == Point{}
            ? "there is no well to hold it; add a [potential], or initial.potential"
            : "with no well, each Landau level is degenerate; add initial.potential, or give the "
              "lowest as a packet whose width is the magnetic length");
  }
}

Well::Level Well::level(Index number) {
  if (number + 2 > most_levels(hamiltonian_.points())) {
    throw InputError(fmt::format("at most {} levels can be found on this grid; choose a lower one",
                                 most_levels(hamiltonian_.points()) - 1));
  }
  find_levels(hamiltonian_, number + 1, matters_fully, levels_);
  const std::vector<double>& energies = levels_.energies;
  const double energy = energies[number];
  return {pure_state(levels_.waves[number]), energy,
          hamiltonian_.kinetic_energy(levels_.waves[number], energy),
          std::min(energies[number + 1] - energy,
                   number > 0 ? energy - energies[number - 1] : HUGE_VAL),
          levels_.has_converged};
}

std::vector<double> Well::density_on_grid(const Ensemble& state) const {
  std::vector<double> density(model_.grid.x.size());
  for (Index n = 0; n < state.waves.count(); ++n) {
    const double weight = particles_ * state.weights[n] / box_.mesh.cell_volume();
    for (const int part : {0, 1}) {
      const std::vector<double> values = to_grid_.value()(component(state.waves[n], part));
      for (std::size_t i = 0; i < values.size(); ++i) density[i] += weight * values[i] * values[i];
    }
  }
  return density;
}

void Well::set_mean_field(const std::vector<double>& on_grid) {
  std::vector<double> total = to_box_.value()(on_grid);
  std::ranges::transform(total, external_, total.begin(), std::plus());
  hamiltonian_.set_potential(std::move(total));
}

/// With no well, a lump in the middle. Otherwise the ground state without the mean field, made a
/// little lopsided: an attraction may break the well's symmetry.
std::vector<Complex> Well::first_guess() {
  if (!is_flat_)
    find_levels(
        hamiltonian_, 1, [](double) { return 1e-6; }, levels_);
  const Mesh& mesh = box_.mesh;
  std::vector<Complex> wave(mesh.size());
  for (Index i = 0; i < mesh.size(); ++i) {
    wave[i] = is_flat_ ? 1 : levels_.waves[0][i];
    for (int axis = 0; axis < mesh.dimension(); ++axis) {
      const double place = (mesh.point(i)[axis] - mesh[axis].min) / mesh[axis].length();
      wave[i] *=
          is_flat_ ? std::pow(std::sin(pi * place), 16) : 1 + 0.05 * std::sin(2 * pi * place);
    }
  }
  normalise(wave);
  return wave;
}

/// Preconditioned conjugate gradients on the sphere of normalised wave functions.
Well::Level Well::ground_state() {
  constexpr int most_iterations = 4000;
  double energy = 0;
  const auto gradient_at = [&](const std::vector<Complex>& wave) {
    set_mean_field(field_.value().potential_of(density_on_grid(pure_state(wave))));
    std::vector<Complex> gradient(wave.size());
    hamiltonian_.apply(wave, gradient);
    energy = overlap(wave, gradient).real();
    add_multiple(-energy, wave, gradient);
    return gradient;
  };
  std::vector<Complex> wave = first_guess();
  std::vector<Complex> direction(wave.size());
  const auto moved_by = [&](double distance) {
    std::vector<Complex> moved = wave;
    add_multiple(distance, direction, moved);
    normalise(moved);
    return moved;
  };
  std::vector<Complex> before(wave.size());
  double descent_before = HUGE_VAL;
  double step = 1;
  for (int iteration = 0;; ++iteration) {
    std::vector<Complex> gradient = gradient_at(wave);
    const double span = hamiltonian_.highest() - hamiltonian_.lowest();
    if (length_of(gradient) <= 1e-12 * span) break;
    if (iteration == most_iterations) fail_to_settle();
    const std::vector<Complex> steepest =
        hamiltonian_.precondition(gradient, std::max(energy - hamiltonian_.lowest(), 1e-6 * span));
    const double descent = overlap(gradient, steepest).real();
    double memory = std::max(0.0, (descent - overlap(before, steepest).real()) / descent_before);
    if (memory * overlap(gradient, direction).real() >= descent) memory = 0;
    for (std::size_t i = 0; i < wave.size(); ++i)
      direction[i] = memory * direction[i] - steepest[i];
    add_multiple(-overlap(wave, direction), wave, direction);

    // A secant on the slope finds the least energy along that direction.
    const double longest = 0.3 / length_of(direction);
    step = std::min(step, longest);
    const double slope = overlap(gradient, direction).real();
    const double slope_ahead = overlap(gradient_at(moved_by(step)), direction).real();
    step = std::min(longest, step / std::max(1 - slope_ahead / slope, 0.25));
    wave = moved_by(step);
    before = std::move(gradient);
    descent_before = descent;
  }
  const double kinetic = hamiltonian_.kinetic_energy(wave, energy);
  // Only in a magnetic field can the search end on a state that is not its own potential's lowest.
  if (box_.magnetic != Point{} && level(0).energy < energy - 1e-6 * kinetic) {
    throw InputError(
        "in this magnetic field the mean field lets vortices in, and no one ground state can be "
        "named; weaken the field or the interaction, or start from a \"thermal\" state");
  }
  return {pure_state(wave), energy, kinetic, HUGE_VAL, true};
}

Ensemble Well::populate(double thermal_energy) {
  const auto population = [&](double excitation) { return std::exp(-excitation / thermal_energy); };
  const double reach = -std::log(least_population) * thermal_energy;
  const Index most = most_levels(hamiltonian_.points());
  Levels lowest;
  find_levels(
      hamiltonian_, 1, [](double) { return 1e-8; }, lowest);
  const double expected = hamiltonian_.levels_below(lowest.energies[0] + reach);
  for (auto count = static_cast<Index>(1.1 * expected) + 2;; count += count / 2 + 2) {
    if (count > most && most < hamiltonian_.points()) {
      throw InputError(fmt::format(
          "about {} levels are populated, and at most {} can be found on this grid; lower the "
          "temperature, or give Boltzmann's distribution as an \"expression\"",
          count, most));
    }
    count = std::min(count, most);
    find_levels(hamiltonian_, count, population, levels_);
    if (!levels_.has_converged)
      throw InputError("the levels lie too close to be told apart; narrow the domain");
    if (count == most || levels_.energies[count - 1] > levels_.energies[0] + reach) break;
  }
  Ensemble state{levels_.waves, {}};
  for (const double energy : levels_.energies) {
    if (energy > levels_.energies[0] + reach) break;
    state.weights.push_back(population(energy - levels_.energies[0]));
  }
  const double sum = std::accumulate(state.weights.begin(), state.weights.end(), 0.0);
  for (double& weight : state.weights) weight /= sum;
  state.waves.values.resize(state.waves.points * state.weights.size());
  return state;
}

Ensemble Well::thermal_state(double thermal_energy) {
  Ensemble state = populate(thermal_energy);
  if (!field_) return state;
  const double scale = std::max(thermal_energy, levels_.energies[0] - hamiltonian_.lowest());
  field_->settle(
      [&](const std::vector<double>& potential) {
        set_mean_field(potential);
        state = populate(thermal_energy);
        return density_on_grid(state);
      },
      scale);
  return state;
}

}  // namespace wigner

// States that belong to a potential: one of its levels, or its thermal equilibrium.

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "physics/potentials/potentials.hpp"
#include "physics/states/levels/fit.hpp"
#include "physics/states/levels/well.hpp"
#include "physics/states/levels/wigner_transform.hpp"
#include "physics/states/states.hpp"

namespace wigner {
namespace {

void share_from_root(std::vector<double>& values, const Communicator& ranks) {
  values.resize(static_cast<std::size_t>(
      ranks.max(ranks.is_root() ? static_cast<double>(values.size()) : 0)));
  ranks.broadcast(values);
}

/// It is found on the root, once the model is whole: a program may add a potential to the deck's.
class StationaryState : public InitialState {
 public:
  StationaryState(const Reading& reading, Section table, std::string blamed_key)
      : table_(std::move(table)),
        blamed_key_(std::move(blamed_key)),
        particles_(table_.positive("particles", 1)) {
    if (reading.deck.section("physics").has("velocity")) {
      table_.fail("type",
                  "physics.velocity has no Hamiltonian to find this state from; give the band as "
                  "physics.dispersion");
    }
    if (table_.is_table("potential")) {
      own_well_ = read_potentials(reading, table_.section("potential"));
    } else if (table_.has("potential")) {
      const int dimension = reading.model.grid.dimension();
      own_well_ = {{function_potential(table_.space_function("potential", dimension, true).function,
                                       false)}};
    }
  }

  void prepare(const Model& model, const Communicator& ranks, const Say& say) const final {
    const Potentials& well = own_well_ ? *own_well_ : model.potentials;
    if (found_in_ == well) return;
    ranks.on_root([&] { table_.blame(blamed_key_, [&] { find(model, well, say); }); });
    share(model, well, ranks);
    found_in_ = well;
  }

  bool is_normalised() const final { return particles_ == 1; }

 protected:
  double particles() const { return particles_; }

 private:
  /// On the root.
  virtual void find(const Model& model, const Potentials& well, const Say& say) const = 0;
  virtual void share(const Model& model, const Potentials& well,
                     const Communicator& ranks) const = 0;

  Section table_;
  std::string blamed_key_;
  double particles_;
  std::optional<Potentials> own_well_;
  mutable std::optional<Potentials> found_in_;
};

/// A level, or a thermal mixture of them.
class QuantumState final : public StationaryState {
 public:
  using Search = std::function<Ensemble(const Model&, Well&, const Say&)>;

  QuantumState(const Reading& reading, const Section& table, const std::string& key, Search search)
      : StationaryState(reading, table, key), search_(std::move(search)) {}

  void fill(TileSweep& sweep, Field& w) const override {
    wigner_transform(box_.value(), state_, particles(), sweep, w);
  }
  double noise_floor() const override { return 1e-9; }

 private:
  void find(const Model& model, const Potentials& parts, const Say& say) const override {
    Well well(model, parts, particles());
    say(fmt::format("initial state: seeking wave functions on {} points", well.box().mesh.size()));
    state_ = search_(model, well, say);
  }

  void share(const Model& model, const Potentials& well, const Communicator& ranks) const override {
    ranks.agree([&] { box_.emplace(model, well); });
    share_from_root(state_.weights, ranks);
    Waves& waves = state_.waves;
    if (!ranks.is_root()) waves = Waves(box_.value().mesh.size(), std::ssize(state_.weights));
    ranks.broadcast({reinterpret_cast<double*>(waves.values.data()), 2 * waves.values.size()});
  }

  Search search_;
  mutable std::optional<WaveBox> box_;
  mutable Ensemble state_;
};

/// e^(−energy/k_B T), scaled to this sum.
std::vector<double> boltzmann_factors(std::vector<double> energies, double thermal_energy,
                                      double sum) {
  const double least = std::ranges::min(energies);
  for (double& value : energies) value = std::exp((least - value) / thermal_energy);
  const double scale = sum / std::accumulate(energies.begin(), energies.end(), 0.0);
  for (double& value : energies) value *= scale;
  return energies;
}

/// The equilibrium of a classical run. A magnetic field does not change it.
class BoltzmannState final : public StationaryState {
 public:
  BoltzmannState(const Reading& reading, const Section& table, double thermal_energy)
      : StationaryState(reading, table, "type"), thermal_energy_(thermal_energy) {}

  void fill(TileSweep& sweep, Field& w) const override {
    const Block& block = sweep.domain().block;
    std::vector<double> density(block.size());
    pack(density_.data(), Region::all_of(block.mesh), block, density.data());
    for (Index k = w.rows().begin; k < w.rows().end; ++k) {
      w.write_row(k, [&](std::span<double> row) {
        std::ranges::transform(density, row.begin(), [&](double n) { return n * profile_[k]; });
      });
    }
  }
  bool is_product() const override { return true; }

 private:
  void find(const Model& model, const Potentials& well, const Say& say) const override {
    const Grid& grid = model.grid;
    profile_ = boltzmann_factors(
        grid.k.sample([&](const Point& k, double) { return model.material.kinetic_energy(k); }, 0),
        thermal_energy_, 1 / grid.k_weight());
    const std::vector<double> external = sample(well, PointProduct::nodes_of(Block(grid.x)), 0);
    const auto density_in = [&](std::vector<double> potential) {
      std::ranges::transform(potential, external, potential.begin(), std::plus());
      return boltzmann_factors(potential, thermal_energy_, particles() / grid.x.cell_volume());
    };
    density_ =
        density_in(model.has_field_solver() ? LoneField(model).settle(density_in, thermal_energy_)
                                            : std::vector<double>(external.size()));
    const AxisFlags is_ring = ring_axes(model, well);
    for (int axis = 0; axis < grid.dimension(); ++axis) {
      if (!is_ring[axis]) require_small_ends(grid.x, density_, axis, space_names[axis]);
      if (!model.material.band_repeats[axis])
        require_small_ends(grid.k, profile_, axis, wave_names[axis]);
    }
    say("initial state: Boltzmann's distribution, since the run is classical");
  }

  static void require_small_ends(const Mesh& mesh, const std::vector<double>& values, int axis,
                                 std::string_view name) {
    const double limit = most_lost_share * std::ranges::max(values);
    for (Index i = 0; i < mesh.size(); ++i) {
      const Index node = mesh.unflatten(i)[axis];
      if ((node > 0 && node + 1 < mesh[axis].nodes()) || values[i] <= limit) continue;
      throw InputError(fmt::format(
          "the thermal state reaches the end of grid.{}; widen that, or lower the temperature",
          name));
    }
  }

  void share(const Model& /*model*/, const Potentials& /*well*/,
             const Communicator& ranks) const override {
    share_from_root(density_, ranks);
    share_from_root(profile_, ranks);
  }

  double thermal_energy_;
  mutable std::vector<double> density_;
  mutable std::vector<double> profile_;
};

Ensemble find_eigenstate(Index number, const Model& model, Well& well,
                         const InitialState::Say& say) {
  const Grid& grid = model.grid;
  const double capacity =
      static_cast<double>(grid.cells()) * grid.x.cell_volume() * grid.k_weight();
  if (static_cast<double>(number) >= capacity) {
    throw InputError(fmt::format(
        "the grid's phase space has room for only {:.0f} states; choose a lower level, or widen "
        "grid.x and grid.kx",
        capacity));
  }
  const bool has_field = model.has_field_solver();
  Well::Level level = has_field ? well.ground_state() : well.level(number);
  const double lost = require_fit(model, well.box(), level.state);
  // The box splits a degenerate level by about the share of it that the grid loses.
  if (level.gap < std::clamp(3 * lost, 1e-8, 1e-2) * level.kinetic_energy || !level.has_converged) {
    throw InputError(fmt::format(
        "level {} is degenerate: another lies within {:.2g} of its energy {:.6g}, so it names no "
        "one state; choose another level, or break the symmetry in initial.potential",
        number, level.gap, level.energy));
  }
  say(fmt::format("initial state: {} {:.9g}{}",
                  has_field ? "self-consistent, with the chemical potential"
                            : fmt::format("level {}, with the energy", number),
                  level.energy,
                  model.any_term(&EquationTerm::is_classical)
                      ? ". It is a quantum state, which a classical run does not keep still"
                      : ""));
  return std::move(level.state);
}

std::shared_ptr<const InitialState> read_eigenstate(const Reading& reading, const Section& table) {
  const Index number = table.integer("level", 0, 1'000'000, 0);
  if (number > 0 && reading.model.has_field_solver()) {
    table.fail("level",
               "with a mean field only the ground state is found; set it to 0, or start from the "
               "snapshot of a run without that field");
  }
  return std::make_shared<QuantumState>(
      reading, table, "level",
      [number](const Model& model, Well& well, const InitialState::Say& say) {
        return find_eigenstate(number, model, well, say);
      });
}

std::shared_ptr<const InitialState> read_thermal(const Reading& reading, const Section& table) {
  Material material = reading.model.material;
  if (table.has("temperature")) {
    material.temperature = table.positive("temperature");
  } else {
    require_temperature(reading.deck, "a thermal state");
  }
  const double thermal_energy = material.thermal_energy();
  if (reading.model.any_term(&EquationTerm::is_classical))
    return std::make_shared<BoltzmannState>(reading, table, thermal_energy);
  return std::make_shared<QuantumState>(
      reading, table, "type",
      [thermal_energy](const Model& model, Well& well, const InitialState::Say& say) {
        Ensemble state = well.thermal_state(thermal_energy);
        require_fit(model, well.box(), state);
        say(fmt::format("initial state: thermal, over {} levels, with {:.3g}% in the lowest",
                        state.weights.size(), 100 * state.weights.front()));
        return state;
      });
}

Keys stationary_keys() {
  Keys keys{{"initial.potential", "the one that the state belongs to: a formula, or a table"},
            {"initial.particles", "the mass of an eigenstate or a thermal state"}};
  for (const Key& key : potential_keys()) {
    if (key.path.starts_with("potential.")) keys.push_back({"initial." + key.path, key.meaning});
  }
  return keys;
}

}  // namespace

StateKind eigenstate_kind() {
  return {"eigenstate",
          Keys{{"initial.level", "of an eigenstate; 0 is the lowest"}} + stationary_keys(),
          read_eigenstate};
}

StateKind thermal_kind() {
  return {"thermal",
          Keys{{"initial.temperature", "of a thermal state, if not physics.temperature"}} +
              stationary_keys(),
          read_thermal};
}

}  // namespace wigner

#pragma once

#include <functional>
#include <memory>

#include "physics/states/levels/eigensolver.hpp"
#include "physics/states/levels/resampler.hpp"

namespace wigner {

/// The mean fields of a model, solved on this rank alone, at the nodes of the grid and t = 0.
class LoneField {
 public:
  explicit LoneField(const Model& model);

  std::vector<double> potential_of(const std::vector<double>& density);
  /// The potential that gives the density which makes it, by a damped iteration. It was the
  /// argument of the last call. `scale` is an energy that changes the density much.
  std::vector<double> settle(
      const std::function<std::vector<double>(const std::vector<double>&)>& density_in,
      double scale);

 private:
  Slabs slabs_;
  std::unique_ptr<FieldSolver> solver_;
};

/// Some particles in a potential and in their own mean field, on one rank. Its calls throw
/// InputError with the cause and the cure.
class Well {
 public:
  Well(const Model& model, const Potentials& parts, double particles);

  struct Level {
    Ensemble state;
    double energy;
    double kinetic_energy;
    double gap;  ///< to the nearest other level; infinite with a mean field
    bool has_converged;
  };

  const WaveBox& box() const { return box_; }
  /// Counting from 0, without a mean field.
  Level level(Index number);
  /// The least energy with the mean field. Its `energy` is the chemical potential.
  Level ground_state();
  /// e^(−H/k_B T), with the mean field that it makes itself.
  Ensemble thermal_state(double thermal_energy);

 private:
  std::vector<double> density_on_grid(const Ensemble& state) const;
  void set_mean_field(const std::vector<double>& on_grid);
  Ensemble populate(double thermal_energy);
  std::vector<Complex> first_guess();

  const Model& model_;
  double particles_;
  WaveBox box_;
  Hamiltonian hamiltonian_;
  std::vector<double> external_;
  bool is_flat_;
  Levels levels_;
  std::optional<LoneField> field_;
  std::optional<Resampler> to_grid_;
  std::optional<Resampler> to_box_;
};

}  // namespace wigner

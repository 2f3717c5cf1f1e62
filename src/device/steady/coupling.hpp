#pragma once

#include <memory>
#include <vector>

#include "device/steady/evolution.hpp"

// What a device adds to the general solver's step: a series resistance, and further channels.
namespace wigner {

/// What those steps work out, and the problem's potentials read.
struct Coupling {
  std::shared_ptr<const SteadySolver> grid;
  Drive drive;
  StateSource start;

  /// Behind a series resistance, the device's bias is `bias` at `time`, and changes at `rate`.
  double time = 0;
  double bias = 0;
  double rate = 0;
  /// Of the charge of several channels, between earthed terminals.
  std::vector<double> charge_potential;

  double device_bias(double at) const {
    return grid->device().series_resistance > 0 ? bias + rate * (at - time) : drive.bias(at);
  }
  /// Ramo and Shockley's mean of j. Collective.
  double wire_flux(const Domain& domain, const Moments& moments) const;
};

/// Also advances the charge on the device: C dV/dt = (V_applied − V)/R − j.
std::unique_ptr<Stepper> with_circuit(const StepperParts& parts, std::unique_ptr<Stepper> own,
                                      std::shared_ptr<Coupling> coupling);

/// Also advances the problems of the other channels, and lets all of them share their charge and
/// their collisions. Its solution and its moments are sums over the channels. For Strang's scheme.
std::unique_ptr<Stepper> with_channels(const StepperParts& parts, std::unique_ptr<Stepper> own,
                                       const std::vector<Problem>& others,
                                       std::shared_ptr<Coupling> coupling);

}  // namespace wigner

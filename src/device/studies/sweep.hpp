#pragma once

#include <string>
#include <vector>

#include "device/steady/device.hpp"
#include "simulation/job.hpp"
#include "simulation/reporter.hpp"

namespace wigner {

/// An I–V curve to be computed.
struct Sweep {
  Device device;
  std::vector<double> biases;  ///< one for each row, the way back included
  std::vector<double> refined_biases;
  /// The march at the largest bias, which stands for all in the checks. It holds the deck too.
  Job march;
};

/// Collective.
Sweep read_sweep(const Deck& deck, const std::vector<std::string>& petsc_options);

/// Throws InputError for a sweep that cannot run, and otherwise says what it will do. Collective.
void check_sweep(const Sweep& sweep, const Communicator& ranks, Reporter& reporter);

/// Computes the rows that the folder lacks, until they end or it is told to stop.
/// `max_steps` counts rows. Collective.
void run_sweep(const Sweep& sweep, const RunOptions& options, const Communicator& ranks,
               PhaseClock& clock);

}  // namespace wigner

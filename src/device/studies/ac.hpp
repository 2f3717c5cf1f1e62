#pragma once

#include <vector>

#include "device/studies/sweep.hpp"

namespace wigner {

/// The admittance to be computed at each bias of a sweep.
struct AcStudy {
  Sweep sweep;
  std::vector<double> terahertz;  ///< those that the grid resolves
};

/// Collective.
AcStudy read_ac(const Deck& deck, const std::vector<std::string>& petsc_options);

/// Writes admittance.csv. Collective.
void run_ac(const AcStudy& study, const RunOptions& options, const Communicator& ranks,
            PhaseClock& clock);

}  // namespace wigner

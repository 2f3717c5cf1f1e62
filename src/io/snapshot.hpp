#pragma once

#include <filesystem>
#include <map>
#include <memory>
#include <string>

#include "io/output_settings.hpp"
#include "stepping/solver.hpp"

namespace wigner {

/// What a file says of the run that it comes from.
struct Provenance {
  std::string deck;
  bool density_per_volume = false;
  std::map<std::string, double> attributes;  ///< further root attributes
};

/// Writes the series' file for the step reached into the folder. Collective.
void write_snapshot(Solver& solver, const Series& series, const Provenance& provenance,
                    const std::filesystem::path& folder);

/// The w of an earlier snapshot. Throws InputError unless it has one, on this grid. Collective.
std::shared_ptr<const InitialState> snapshot_state(const std::filesystem::path& path,
                                                   const Grid& grid, const Communicator& ranks);

}  // namespace wigner

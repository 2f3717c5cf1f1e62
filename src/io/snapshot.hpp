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
  std::map<std::string, double> attributes;  ///< further root attributes, or another `time`
  std::map<std::string, std::string> notes;  ///< and those that are text
};

/// The unit of ∫ n dx, and of w.
std::string mass_unit(const Problem& problem, bool density_per_volume);

/// Writes the series' file for the step reached into the folder. Collective.
void write_snapshot(Solver& solver, const Series& series, const Provenance& provenance,
                    const std::filesystem::path& folder);

/// What a series' files hold, in words. It is the same for two series only if they are.
std::string meaning_of(const Series& series, const Grid& grid);
/// The same, of one of its files. Empty if that is damaged.
std::string meaning_of(const std::filesystem::path& path);

/// The w of an earlier snapshot. Throws InputError unless it has one, on this grid. Collective.
std::shared_ptr<const InitialState> snapshot_state(const std::filesystem::path& path,
                                                   const Grid& grid, const Communicator& ranks);

}  // namespace wigner

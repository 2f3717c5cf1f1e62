#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "stepping/solver.hpp"

namespace wigner {

/// What a checkpoint says beside its fields.
struct CheckpointHeader {
  Index step = 0;
  double time_step = 0;
  std::string deck;
  std::string settings;  ///< what a restart must leave as it is: see Deck::fingerprint
  std::string wisdom;    ///< FFTW's, so that a restart rounds as the run did
};

/// The checkpoints of a folder, newest first. Collective.
std::vector<std::filesystem::path> list_checkpoints(const std::filesystem::path& folder,
                                                    const Communicator& ranks);

/// Saves the solver's state, then removes all but this checkpoint and the one before.
/// Throws RunError, leaving those as they are, if the state is not finite. Collective.
void write_checkpoint(Solver& solver, const std::string& deck, const std::string& settings,
                      const std::filesystem::path& folder);

// Both throw RunError on every rank for a damaged file. They work on any number of ranks.

CheckpointHeader read_checkpoint_header(const std::filesystem::path& path,
                                        const Communicator& ranks);
void restore_checkpoint(Solver& solver, const std::filesystem::path& path);

}  // namespace wigner

#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <vector>

#include "io/hdf5_file.hpp"
#include "io/output_folder.hpp"
#include "stepping/solver.hpp"

namespace wigner {

/// Named numbers that a checkpoint keeps for the watch. Older ones have none.
using Notes = std::map<std::string, double>;

/// What a checkpoint says beside its fields.
struct CheckpointHeader {
  Index step = 0;
  double time_step = 0;
  std::string deck;
  std::string settings;  ///< what a restart must leave as it is: see Deck::fingerprint
  std::string wisdom;    ///< FFTW's, so that a restart rounds as the run did
};

/// The checkpoints of a folder, newest first. Collective.
std::vector<std::filesystem::path> list_checkpoints(const OutputFolder& folder,
                                                    const Communicator& ranks);

/// Saves the solver's state, then removes all but this checkpoint and the one before.
/// Throws RunError, leaving those as they are, if the state is not finite. Collective.
void write_checkpoint(Solver& solver, const std::string& deck, const std::string& settings,
                      const OutputFolder& folder, const Notes& notes = {});

/// Whether the deck, the settings and the wisdom match their checksum.
bool has_intact_texts(const Hdf5File& checkpoint);

// Both throw RunError on every rank for a damaged file. They work on any number of ranks.

CheckpointHeader read_checkpoint_header(const std::filesystem::path& path,
                                        const Communicator& ranks);
void restore_checkpoint(Solver& solver, const std::filesystem::path& path);

/// Collective.
Notes read_checkpoint_notes(const std::filesystem::path& folder, Index step,
                            const Communicator& ranks);

}  // namespace wigner

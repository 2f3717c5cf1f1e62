#pragma once

#include <filesystem>
#include <vector>

#include "parallel/communicator.hpp"

namespace wigner {

// Both find before the first step what would fail at the first snapshot. They throw RunError, and
// leave nothing behind.

/// Writes a small file as snapshots are written, and reads it back. Collective.
void try_writing_together(const std::filesystem::path& folder, const Communicator& ranks);

/// Claims room for files of these sizes, all at once. For one rank alone.
void try_reserving(const std::filesystem::path& folder, const std::vector<Index>& bytes);

}  // namespace wigner

#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "simulation/job.hpp"

namespace wigner {

struct Arguments {
  enum class Command { print, run, iv, ac, spectrum, check, choose };

  Command command = Command::print;
  std::string text;  ///< what `print` prints: help, the version, a starter deck, the keys
  std::filesystem::path deck;
  std::filesystem::path chosen_deck;  ///< what `choose` writes
  std::vector<std::string> assignments;
  std::vector<std::string> petsc_options;
  RunOptions options;
  std::string layout = "k";
  std::optional<int> planned_ranks;
  std::optional<int> planned_nodes;
};

/// Throws InputError for a bad command line. Needs no MPI.
Arguments parse_arguments(const std::vector<std::string>& words);

}  // namespace wigner

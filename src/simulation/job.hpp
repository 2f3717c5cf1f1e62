#pragma once

#include <filesystem>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "deck/deck.hpp"
#include "io/output_folder.hpp"
#include "io/output_settings.hpp"
#include "reading/readers.hpp"
#include "simulation/error_gauge.hpp"
#include "stepping/solver.hpp"

namespace wigner {

/// Further columns of observables.csv.
struct ExtraObservables {
  std::vector<std::string> names;
  /// Collective; the root's values are written.
  std::function<std::vector<double>(Solver&)> measure;
  /// Those of the user's own, by name.
  std::map<std::string, std::string> formulas;
};

/// A problem with all that the deck says about running it.
struct Job {
  Deck deck;
  Problem problem;
  OutputSettings output;
  Warnings warnings;
  ExtraObservables extra_observables;
  /// CSV files that describe the problem, by name. The root writes each into the given folder.
  std::map<std::string, std::function<void(const std::filesystem::path&)>> side_tables;
  bool checks_resolution = true;
  std::shared_ptr<ErrorGauge> gauge;  ///< optional
};

/// Reads every table of a deck that is not a device's. Collective.
Job read_job(const Deck& deck);

/// What the command line says about running a job.
struct RunOptions {
  std::filesystem::path folder;
  OutputFolder::Mode mode = OutputFolder::Mode::fresh;
  std::optional<Index> max_steps;  ///< in this run, whichever step it starts from
  std::optional<double> wall_seconds;
  bool quiet = false;
};

}  // namespace wigner

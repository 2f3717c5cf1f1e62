#pragma once

#include <filesystem>
#include <optional>
#include <vector>

#include "accuracy/request.hpp"

namespace wigner {

/// What the pilots expect of a run. It is kept in the run's deck, so that no rerun needs them.
struct Forecast {
  struct Observable {
    double step_error;
    double size;
  };

  double step_error = 0;
  double grid_error = 0;    ///< of the worst side
  double unseen_error = 0;  ///< that the run cannot show, such as that of absorbing layers
  std::string unseen_from;  ///< the key behind most of it
  std::vector<Observable> observables;
};

/// The choices, with the forecast for the job that they make. Collective.
Choices with_record(const Request& request, Choices choices, const Forecast& forecast);

/// The forecast in a job's deck, if that was made for this very job. Beyond the pilots' end, which
/// only a restart may pass, the step's errors are taken to grow in proportion.
std::optional<Forecast> recorded_forecast(const Job& job, bool is_restart);

/// What an earlier run's deck has for the keys that the request leaves out. Collective.
Choices choices_in(const std::filesystem::path& deck, const Request& request);

}  // namespace wigner

#include "accuracy/record.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <sstream>

#include "io/checksum.hpp"

namespace wigner {
namespace {

/// In decimal, since the deck would respell 12d34 as a Fortran number.
std::string checksum_of(const Job& job) {
  return std::to_string(checksum(job.deck.fingerprint().text));
}

}  // namespace

Choices with_record(const Request& request, Choices choices, const Forecast& forecast) {
  std::vector<std::string> observables;
  observables.reserve(forecast.observables.size());
  for (const auto& [step_error, size] : forecast.observables)
    observables.push_back(fmt::format("{:.1e}, {:.1e}", step_error, size));
  choices.push_back(fmt::format(
      "accuracy.pilots={{deck='{}', end={}, step_error={:.2e}, grid_error={:.2e}, "
      "unseen_error={:.2e}, unseen_from='{}', observables='{}'}}",
      checksum_of(request.job(choices)), request.end(), forecast.step_error, forecast.grid_error,
      forecast.unseen_error, forecast.unseen_from, fmt::join(observables, "; ")));
  return choices;
}

std::optional<Forecast> recorded_forecast(const Job& job, bool is_restart) {
  const Section table = job.deck.section("accuracy").section("pilots");
  if (!table.exists() || table.text("deck") != checksum_of(job)) return std::nullopt;
  const double growth = job.problem.time_at(job.problem.steps) / table.positive("end");
  if (!is_restart && growth > 1 + 1e-9) return std::nullopt;
  const double factor = std::max(growth, 1.0);
  Forecast forecast{factor * table.non_negative("step_error"), table.non_negative("grid_error"),
                    factor * table.non_negative("unseen_error"), table.text("unseen_from")};
  std::istringstream pairs(table.text("observables"));
  char mark = 0;
  for (Forecast::Observable found{}; pairs >> found.step_error >> mark >> found.size;
       pairs >> mark) {
    forecast.observables.push_back({factor * found.step_error, found.size});
  }
  return forecast;
}

Choices choices_in(const std::filesystem::path& deck, const Request& request) {
  const Deck earlier(deck, {}, run_keys(), request.ranks());
  std::vector<std::string> chosen{
      "time.step",      "method.scheme",    "method.order",   "method.shift",
      "method.points",  "method.precision", "absorber.width", "method.coherence_absorber",
      "accuracy.pilots"};
  for (const AxisSide at : sides_of(request.dimension())) {
    chosen.push_back(at.key());
    if (at.side != Side::x_min) continue;
    for (const char* table : {"boundary", "method.barriers_repeat"})
      chosen.push_back(fmt::format("{}.{}", table, space_names[at.axis]));
  }
  Choices choices;
  for (const std::string& key : chosen) {
    const std::string value = earlier.value_text(key);
    if (!value.empty() && !request.gives(key)) choices.push_back(fmt::format("{}={}", key, value));
  }
  return choices;
}

}  // namespace wigner

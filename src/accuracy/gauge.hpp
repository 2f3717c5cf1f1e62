#pragma once

#include <functional>
#include <optional>

#include "accuracy/record.hpp"
#include "accuracy/tail_watch.hpp"
#include "simulation/error_gauge.hpp"

namespace wigner {

/// States a run's error: the step's from the pilots' forecast, and the grid's from its own tails.
class Gauge final : public ErrorGauge {
 public:
  /// Is told the tails of a whole run that has missed, and says whether it will be done again.
  using Remedy = std::function<bool(const Problem&, const PerSide<Tail>&)>;

  /// The request outlives it.
  Gauge(const Request& request, Forecast forecast, Remedy remedy = {});

  void observe(Solver& solver) override;
  ErrorEstimate conclude(Solver& solver, const std::vector<std::string>& observables,
                         Reporter& reporter) override;

 private:
  const Request& request_;
  Forecast forecast_;
  Remedy remedy_;
  std::optional<TailWatch> watch_;
  std::vector<Index> inspected_;
  Index first_step_ = 0;
};

}  // namespace wigner

#include "device/studies/study.hpp"

namespace wigner {

Summary run_with_summary(const std::function<StopReason()>& work,
                         const std::function<void(Summary&)>& describe,
                         const std::filesystem::path& folder, const Reporter& reporter,
                         const Communicator& ranks, PhaseClock& clock) {
  const auto summarise = [&](const std::string& status, std::string_view reason) {
    Summary summary{status, std::string(reason)};
    summary.ranks = ranks.size();
    summary.warnings = reporter.warnings();
    describe(summary);
    return summary;
  };
  StopReason stop = StopReason::none;
  try {
    stop = work();
  } catch (const std::runtime_error& error) {
    leave_failure_summary(summarise("failed", error.what()), folder, ranks, clock);
    throw RunError(error.what());
  }
  Summary summary =
      stop == StopReason::none ? summarise("finished", "") : summarise("stopped", name_of(stop));
  summary.measure(clock, 0, ranks);
  ranks.on_root([&] { summary.write(folder); });
  return summary;
}

}  // namespace wigner

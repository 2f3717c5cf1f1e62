#pragma once

#include <filesystem>
#include <functional>

#include "simulation/reporter.hpp"
#include "simulation/stop_control.hpp"
#include "simulation/summary.hpp"

namespace wigner {

/// Does the work of a sweep or of `ac`, and leaves summary.json however that ends. `describe` adds
/// the rows to the summary. Collective.
Summary run_with_summary(const std::function<StopReason()>& work,
                         const std::function<void(Summary&)>& describe,
                         const std::filesystem::path& folder, const Reporter& reporter,
                         const Communicator& ranks, PhaseClock& clock);

}  // namespace wigner
